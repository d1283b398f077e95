import { detached } from './text.js';

const MOST_REMEMBERED = 10_000;
const ASCII = 128;

interface Memory<T> {
  readonly text: string;
  readonly value: T;
  /** What came next, last time. */
  next?: Memory<T>;
}

/**
 * Parses each distinct text once. Even a look-up is slow at millions of rows, so it first tries
 * the text that followed last time: columns mostly repeat a value, or cycle through the periods.
 */
export function remembering<T, Context>(
  parse: (text: string, context: Context) => T,
): (text: string, context: Context) => T {
  const known = new Map<string, Memory<T>>();
  const characters = new Array<T | undefined>(ASCII).fill(undefined);
  let last: Memory<T> | undefined;

  function recall(text: string, context: Context): Memory<T> {
    let memory = known.get(text);
    if (!memory) {
      const copy = detached(text);
      memory = { text: copy, value: parse(copy, context), next: undefined };
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(copy, memory);
    }
    if (last) last.next = memory;
    return memory;
  }

  return (text, context) => {
    if (text.length === 1 && text.charCodeAt(0) < ASCII) {
      return (characters[text.charCodeAt(0)] ??= parse(text, context));
    }
    last = last?.next !== undefined && last.next.text === text ? last.next : recall(text, context);
    return last.value;
  };
}
