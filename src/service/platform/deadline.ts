/** What the work gives, or `fallback` if it has not ended in time. The work itself goes on. */
export async function within<T, Fallback>(
  milliseconds: number,
  work: Promise<T>,
  fallback: Fallback,
): Promise<T | Fallback> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<Fallback>((resolve) => {
    timer = setTimeout(resolve, milliseconds, fallback).unref();
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
