import type { Cohort } from '../cohort/cohort.js';
import { CALL, lastSeenRow, UNKNOWN } from '../cohort/history.js';

/** How a person has been listening. `periods` is the length of the run, or of the silence. */
export type Recent =
  | { readonly kind: 'new' }
  | { readonly kind: 'unseen' | 'missed' | 'partly' | 'listened'; readonly periods: number };

/** Why call. It reads the same for someone swapped in at random, so callers cannot tell. */
export type Ground =
  | { readonly kind: 'promised' | 'random' | 'turn' | 'least-engaged' | 'ranked' | 'unproven' }
  | {
      /** `listening` is a chance, for two states; `engagement` is a mean reward, for more. */
      readonly kind: 'listening' | 'engagement';
      readonly without: number;
      readonly with: number;
    };

/** Kept as data, so that a screen can say it in any language. */
export interface Reason {
  readonly recent: Recent;
  readonly ground: Ground;
}

export function recentEngagement(cohort: Cohort, person: number, period: number): Recent {
  const { history, stateCount } = cohort;
  const last = lastSeenRow(history, person, period - 1);
  if (last < 0) return { kind: 'new' };
  const silence = period - 1 - history.period[last];
  if (silence > 0) return { kind: 'unseen', periods: silence };

  const kindOf = (row: number): 'missed' | 'partly' | 'listened' => {
    if (history.state[row] === 0) return 'missed';
    return history.state[row] === stateCount - 1 ? 'listened' : 'partly';
  };
  const continues = (row: number): boolean =>
    history.period[row] === history.period[row + 1] - 1 &&
    history.state[row] !== UNKNOWN &&
    kindOf(row) === kindOf(last);
  let first = last;
  while (first > history.start[person] && continues(first - 1)) first--;
  return { kind: kindOf(last), periods: last - first + 1 };
}

const RECENT_WORDS = {
  unseen: 'No record for',
  missed: 'Missed',
  partly: 'Listened in part for',
  listened: 'Listened for',
};

const GROUND_WORDS = {
  random: 'Chosen at random.',
  turn: 'Chosen by a rule that takes people in turn.',
  'least-engaged': 'Chosen by a rule that favours those who listen least.',
  ranked: 'Chosen by the model.',
};

function groundText(ground: Ground, subject: string): string {
  if (ground.kind === 'promised') return `${subject} was promised.`;
  if (ground.kind === 'unproven') return `${subject} may help, but the data do not show it yet.`;
  if (!('with' in ground)) return GROUND_WORDS[ground.kind];
  const what = ground.kind === 'listening' ? 'the chance of listening' : 'expected engagement';
  const before = Math.round(100 * ground.without);
  const after = Math.round(100 * ground.with);
  if (after > before) return `${subject} should raise ${what} from ${before}% to ${after}%.`;
  return `${subject} is not expected to raise ${what}, now ${before}%.`;
}

/** An action other than a call is named beside its reason, and so not within it. */
export function reasonText(
  { recent, ground }: Reason,
  unit: 'week' | 'period',
  action = CALL,
): string {
  const why = groundText(ground, action === CALL ? 'A call' : 'This');
  if (recent.kind === 'new') return `No listening record yet. ${why}`;
  const span = recent.periods === 1 ? unit : `${recent.periods} ${unit}s`;
  return `${RECENT_WORDS[recent.kind]} the last ${span}. ${why}`;
}
