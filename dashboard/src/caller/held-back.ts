interface Hold {
  readonly id: string;
  readonly release: () => void;
}

/** Closing the app ends every wait, as these are only in memory. */
const holds = new Set<Hold>();

/** Keeps an outcome from being sent, until the function that it gives is called. */
export function holdBack(id: string, onRelease: () => void): () => void {
  const release = (): void => {
    if (holds.delete(hold)) onRelease();
  };
  const hold = { id, release };
  holds.add(hold);
  return release;
}

export function heldBack(id: string): boolean {
  return [...holds].some((hold) => hold.id === id);
}

export function releaseAll(): void {
  for (const { release } of holds) release();
}

// A phone put away runs no timers, and an opt-out must not wait until it is next opened.
document.addEventListener('visibilitychange', releaseAll);
