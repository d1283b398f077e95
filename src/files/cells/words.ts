import type { Status } from '../../engine/cohort/people.js';
import { CellError } from './errors.js';
import { smallNumberOf } from './numbers.js';
import { isBlank, keyOf, levelOf, plain, truthOf } from './text.js';

function byWord<T extends string>(words: Record<T, string>): Map<string, T> {
  const meanings = Object.entries(words) as [T, string][];
  return new Map(meanings.flatMap(([is, list]) => list.split(' ').map((word) => [word, is])));
}

const STATUS_WORDS = byWord<Status>({
  active: 'active enrolled',
  completed: 'completed complete finished graduated archived closed',
  opted_out: 'optedout optout unsubscribed stopped blocked withdrawn donotcall',
  bereaved: 'bereaved miscarriage stillbirth childdeath infantdeath',
  deceased: 'deceased dead died',
  wrong_number: 'wrongnumber',
  moved: 'moved migrated relocated',
  unknown: 'unknown',
});

/** `untried` is a row for a call that was never placed. */
export type CallResult = 'answered' | 'unanswered' | 'untried';

const RESULT_WORDS = byWord<CallResult>({
  answered: 'answered completed connected reached success successful inprogress',
  unanswered:
    'unanswered noanswer notanswered notreached unreachable notreachable notconnected busy ' +
    'failed failure unsuccessful missed rejected switchedoff wrongnumber voicemail',
  untried: 'untried notattempted queued scheduled pending canceled cancelled',
});

/** A word that is not known never means `active`. */
export function parseStatus(cell: string): Status | null {
  return isBlank(plain(cell)) ? null : (STATUS_WORDS.get(keyOf(cell)) ?? 'unknown');
}

export function parseYesNo(cell: string): boolean | null {
  if (isBlank(plain(cell))) return null;
  const truth = smallNumberOf(cell) ?? truthOf(levelOf(cell));
  if (truth === 0 || truth === 1) return truth === 1;
  throw new CellError('is neither yes nor no. Use 1 or 0, or leave it blank.');
}

/** Undefined for a word that is not known. */
export function callResultOf(cell: string): CallResult | null | undefined {
  if (isBlank(plain(cell))) return null;
  const truth = smallNumberOf(cell) ?? truthOf(levelOf(cell));
  if (truth === 0 || truth === 1) return truth === 1 ? 'answered' : 'unanswered';
  return RESULT_WORDS.get(keyOf(cell));
}

export function parseCallResult(cell: string): CallResult | null {
  const result = callResultOf(cell);
  if (result !== undefined) return result;
  throw new CellError(
    'does not say whether the call got through. Use 1 or 0, or give its meaning in a mapping.',
  );
}
