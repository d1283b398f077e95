/** What a terminal would obey and not show: escapes, returns, and changes of direction. */
const CONTROL = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
const LINE_OR_CELL = /[^\n\t]+/g;
const CLEAR_TO_END_OF_LINE = '\u001b[K';

const writeUnguarded = process.stderr.write.bind(process.stderr);

/** Control characters as JSON writes them, so that JSON on a terminal still means the same. */
export function printable(text: string): string {
  return text.replace(CONTROL, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function guard(stream: NodeJS.WriteStream): void {
  const write = stream.write.bind(stream) as (...given: unknown[]) => boolean;
  stream.write = (chunk: unknown, ...rest: unknown[]) =>
    write(typeof chunk === 'string' ? chunk.replace(LINE_OR_CELL, printable) : chunk, ...rest);
}

/**
 * Keeps the text of a file from driving the terminal, whoever prints it. Notes are guarded wherever
 * they go, as a log is read on a terminal later. Results that are piped keep their bytes.
 */
export function guardTerminal(): void {
  guard(process.stderr);
  if (process.stdout.isTTY) guard(process.stdout);
}

/** Writes over the last line of standard error, which must be a terminal. */
export function rewriteLine(line: string): void {
  writeUnguarded(`\r${printable(line)}${CLEAR_TO_END_OF_LINE}`);
}
