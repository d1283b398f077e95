import { levelOf } from '../cells/text.js';

/** A site or an arm as the data spell it, if they have one that differs only in case or spacing. */
export function spelledAsIn(labels: Iterable<string> | undefined, wanted: string): string {
  return (
    [...new Set(labels)].find((label) => label !== '' && levelOf(label) === levelOf(wanted)) ??
    wanted
  );
}
