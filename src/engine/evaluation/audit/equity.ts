import type { Cohort } from '../../cohort/cohort.js';
import { lastSeenRow } from '../../cohort/history.js';
import { meanInterval, shareInterval } from '../../numeric/intervals.js';
import { effectiveSize, sum } from '../../numeric/statistics.js';
import type { Estimate } from '../../numeric/statistics.js';
import { membersOf } from '../groups.js';
import type { Grouping } from '../groups.js';
import type { Breakdown } from './effects.js';
import { isActive, joinedAt, lastPeriodOf } from './range.js';
import type { Range } from './range.js';

export interface GroupEquity {
  readonly group: string;
  readonly people: number;
  readonly calls: number;
  readonly shareOfPeople: Estimate;
  /** Null if there were no calls at all. */
  readonly shareOfCalls: Estimate | null;
  /** The share of the group who were never listed. */
  readonly neverListed: Estimate;
  /** Extra engaged periods per 100 calls, in the period after the call. */
  readonly per100Calls: Estimate | null;
  /** The most periods in a row that anyone went unlisted, and the mean of each person's most. */
  readonly longestWait: number;
  readonly meanLongestWait: Estimate;
}

export interface Equity {
  readonly by: string;
  /** Whether the feature is kept from every model. */
  readonly auditOnly: boolean;
  /** How many groups were too small to name, and were pooled. */
  readonly suppressed: number;
  readonly groups: readonly GroupEquity[];
}

/** Each person's calls and longest wait. */
export interface Attention {
  readonly calls: Int32Array;
  readonly waits: Int32Array;
}

/** Someone who has left stopped waiting when they were last observed. */
function waitsUntil(cohort: Cohort, person: number): number {
  const last = lastPeriodOf(cohort, person);
  if (isActive(cohort, person)) return last;
  const row = lastSeenRow(cohort.history, person, last);
  return row < 0 ? -Infinity : cohort.history.period[row];
}

export function attentionOf(cohort: Cohort, range: Range): Attention {
  const { history, ids } = cohort;
  const calls = new Int32Array(ids.length);
  const waits = calls.map((_, person) => {
    const [from, to] = [history.start[person], history.start[person + 1]];
    let waitingSince = Math.max(range.start, joinedAt(cohort, person));
    let longest = 0;
    for (let row = from; row < to && history.period[row] < range.end; row++) {
      if (history.action[row] <= 0 || history.period[row] < range.start) continue;
      calls[person]++;
      longest = Math.max(longest, history.period[row] - waitingSince);
      waitingSince = history.period[row] + 1;
    }
    return Math.max(longest, Math.min(range.end, waitsUntil(cohort, person)) - waitingSince);
  });
  return { calls, waits };
}

export function equityOf(
  { names, codes }: Grouping,
  { calls, waits }: Attention,
  effects?: Breakdown,
): GroupEquity[] {
  const allCalls = sum(calls);
  // Calls to one person are not independent draws.
  const draws = effectiveSize(calls);
  return membersOf(codes, names.length).map((members, k) => {
    const theirCalls = members.map((person) => calls[person]);
    const theirWaits = members.map((person) => waits[person]);
    const never = theirCalls.filter((count) => count === 0).length;
    return {
      group: names[k],
      people: members.length,
      calls: sum(theirCalls),
      shareOfPeople: shareInterval(members.length / codes.length, codes.length),
      shareOfCalls: allCalls > 0 ? shareInterval(sum(theirCalls) / allCalls, draws) : null,
      neverListed: shareInterval(never / members.length, members.length),
      per100Calls: effects?.groups[k].per100Calls ?? null,
      longestWait: theirWaits.reduce((a, b) => Math.max(a, b)),
      meanLongestWait: meanInterval(theirWaits),
    };
  });
}
