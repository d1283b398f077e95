import { CellError } from '../cells/errors.js';
import { parseDated } from '../cells/periods.js';
import { plain } from '../cells/text.js';
import { looksLikeDate } from '../cells/times.js';
import { Zone } from '../cells/zone.js';

export type WideField = 'state' | 'action' | 'propensity' | 'reached';

const WORDS: readonly (readonly [WideField, string])[] = [
  ['state', 'state|engaged|engagement|listened'],
  ['action', 'action|called|call|intervention'],
  ['propensity', 'propensity'],
  ['reached', 'reached'],
];
const PATTERNS = WORDS.map(([field, words]) => ({
  field,
  word: new RegExp(`^(?:${words})[ _:.]*|[ _:.]+(?:${words})$`, 'i'),
}));

function isPeriod(text: string): boolean {
  try {
    return parseDated(text, new Zone(), {}) !== null;
  } catch (error) {
    if (error instanceof CellError) return looksLikeDate(text) || /^20\d\d-?W?\d\d$/i.test(text);
    throw error;
  }
}

/** What a header such as `2026-W07`, `week 3` or `action_3` holds, in a history of wide form. */
export function wideHeader(header: string): { field: WideField; period: string } | undefined {
  const text = plain(header);
  if (!/\d/.test(text)) return undefined;
  const named = PATTERNS.find(({ word }) => word.test(text));
  const period = (named ? text.replace(named.word, '') : text).replace(
    /^week (?:of|starting) /i,
    '',
  );
  return isPeriod(period) ? { field: named?.field ?? 'state', period } : undefined;
}
