import type { Status } from '../../engine/cohort/people.js';
import { CellError } from './errors.js';
import { smallNumberOf } from './numbers.js';
import { isBlank, keyOf, levelOf, plain, truthOf, wordsOf } from './text.js';

function byWord<T extends string>(words: Record<T, string>): Map<string, T> {
  const meanings = Object.entries(words) as [T, string][];
  return new Map(meanings.flatMap(([is, list]) => list.split(' ').map((word) => [word, is])));
}

const STATUS_WORDS = byWord<Exclude<Status, 'held' | 'suspended'>>({
  active: 'active enrolled losttofollowup ltfu',
  completed: 'completed complete finished graduated archived closed',
  opted_out: 'optedout optout unsubscribed stopped blocked withdrawn donotcall',
  bereaved: 'bereaved miscarriage stillbirth childdeath infantdeath',
  deceased: 'deceased dead died',
  wrong_number: 'wrongnumber',
  moved: 'moved migrated relocated transferredout',
  unknown: 'unknown',
});

/** `untried` is a row for a call that was never placed. */
export type CallResult = 'answered' | 'unanswered' | 'untried';

const RESULT_WORDS = byWord<CallResult>({
  answered:
    'answered answer completed connected reached success successful inprogress ok human ' +
    'normalclearing spoke spoken talked contacted pickedup listened heard played',
  unanswered: 'ringing noanswer notanswered notreached notreachable notconnected',
  untried: 'untried notattempted queued initiated scheduled pending canceled cancelled',
});
/** Providers have dozens of ways to say that nobody answered, and most hold one of these. */
const NO_ANSWER =
  /\b(?:no|not|never|un(?:answer|reach|avail|success|alloc)\w*|busy|fail\w*|reject\w*|missed|off|switchedoff|wrong\w*|invalid|machine|voice ?mail|fax|time ?out|congestion|absent|cancel|out of)\b/;

/** A word that is not known never means `active`. */
export function parseStatus(cell: string): Status | null {
  return isBlank(plain(cell)) ? null : (STATUS_WORDS.get(keyOf(cell)) ?? 'unknown');
}

/** 1 for a yes, and 0 for a no. */
export function answerIn(cell: string): number | undefined {
  const truth = smallNumberOf(cell) ?? truthOf(levelOf(cell));
  return truth === 0 || truth === 1 ? truth : undefined;
}

export function callResultOf(cell: string): CallResult | 'unknown' | null {
  if (isBlank(plain(cell))) return null;
  const answer = answerIn(cell);
  if (answer !== undefined) return answer === 1 ? 'answered' : 'unanswered';
  const known = RESULT_WORDS.get(keyOf(cell));
  return known ?? (NO_ANSWER.test(wordsOf(cell).join(' ')) ? 'unanswered' : 'unknown');
}

/** Who placed a call: a health worker, the machine that plays messages, or the person herself. */
export type Placer = 'staff' | 'machine' | 'person';

const PLACERS: readonly (readonly [Placer, RegExp])[] = [
  ['person', /\b(?:inbound|incoming|call ?back)\b/],
  ['machine', /\b(?:outbound api|ivr|obd|auto\w*|robo\w*|messages?|campaign|flow|broadcast)\b/],
  [
    'staff',
    /\b(?:outbound dial|staff|agent|manual|counsel\w*|operator|worker|nurse|chw|service|live|human)\b/,
  ],
];

/** By a log's direction, or its type of call. */
export function placerOf(cell: string): Placer | null {
  const words = wordsOf(cell).join(' ');
  return PLACERS.find(([, pattern]) => pattern.test(words))?.[0] ?? null;
}

export function parseCallResult(cell: string): CallResult | null {
  const result = callResultOf(cell);
  if (result !== 'unknown') return result;
  throw new CellError(
    'does not say whether the call got through. Use 1 or 0, or give its meaning in a mapping.',
  );
}
