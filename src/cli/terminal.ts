import { printable, printableLines } from '../files/printable.js';

const CLEAR_TO_END_OF_LINE = '\u001b[K';

const writeUnguarded = process.stderr.write.bind(process.stderr);

function guard(stream: NodeJS.WriteStream): void {
  const write = stream.write.bind(stream) as (...given: unknown[]) => boolean;
  stream.write = (chunk: unknown, ...rest: unknown[]) =>
    write(typeof chunk === 'string' ? printableLines(chunk) : chunk, ...rest);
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
