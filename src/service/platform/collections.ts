export function* batchesOf<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Reads for each item in turn. The next read is under way while the caller works on this one. */
export async function* readingAhead<Item, Read>(
  items: readonly Item[],
  read: (item: Item) => Promise<Read>,
): AsyncGenerator<Read> {
  let current: Promise<Read> | undefined;
  for (const item of items) {
    const next = read(item);
    // If the caller stops early, nobody will be waiting to hear that it failed.
    next.catch(() => undefined);
    if (current) yield await current;
    current = next;
  }
  if (current) yield await current;
}
