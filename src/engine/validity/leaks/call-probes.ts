import type { Cohort } from '../../cohort/cohort.js';
import { CALL, UNKNOWN } from '../../cohort/history.js';
import { sum } from '../../numeric/statistics.js';
import { countsOf } from '../../evaluation/groups.js';
import { MIN_EVIDENCE } from '../../evaluation/log.js';
import { lastCallProbe } from './last-call.js';
import { totalsBy } from './levels.js';
import type { Probe } from './probe.js';
import { stepProbe } from './steps.js';
import type { Steps } from './steps.js';
import { totalProbe } from './totals.js';

/** Longer waits since a call count as this one. */
const LONGEST_WAIT = 26;
/** A wait is part of a rest if it has under this share of the calls that longer waits would give it. */
const RESTING = 0.5;
const FEWEST_EXPECTED = 10;
/** Staff may go by a feature more in one period than another, so it must explain far more. */
const MARGIN = 0.7;

/** Each row's periods since its person was last called; 0 if they never were. */
function waitsOf({ history: { start, period, action }, ids }: Cohort): Int32Array {
  const waits = new Int32Array(period.length);
  for (let person = 0; person < ids.length; person++) {
    let calledAt: number | undefined;
    for (let row = start[person]; row < start[person + 1]; row++) {
      if (calledAt !== undefined) waits[row] = Math.min(LONGEST_WAIT, period[row] - calledAt);
      if (action[row] === CALL) calledAt = period[row];
    }
  }
  return waits;
}

/** The longest wait at which calls are still held back, as by a cool-down or a rota. */
function restOf(waits: Int32Array, calls: Float64Array): number {
  const [rows, made] = [(call: number) => +!Number.isNaN(call), (call: number) => call || 0].map(
    (valueOf) => totalsBy(waits, LONGEST_WAIT + 1, calls.map(valueOf)),
  );
  const rest = rows.findLastIndex((count, wait) => {
    const later = sum(made.subarray(wait + 1)) / sum(rows.subarray(wait + 1));
    const expected = count * Math.max(later || 0, made[0] / rows[0] || 0);
    return wait > 0 && expected >= FEWEST_EXPECTED && made[wait] < RESTING * expected;
  });
  return Math.max(0, rest);
}

/** Whether counts of calls pile up at their highest, as they do under a limit for each person. */
function isCapped({ history: { start }, ids }: Cohort, calls: Float64Array): boolean {
  const counts = ids.map(
    (_, who) => calls.subarray(start[who], start[who + 1]).filter((call) => call === 1).length,
  );
  const most = counts.reduce((a, b) => Math.max(a, b), 0);
  const sizes = countsOf(counts, most + 1);
  return most <= 1 || sizes[most] >= Math.max(MIN_EVIDENCE, RESTING * sizes[most - 1]);
}

/** Whether a feature tells who was called in the last period with calls, and not in one midway. */
function latestProbe({ history, ids }: Cohort, calls: Float64Array): Probe {
  const periods = [...new Set(history.period.filter((_, row) => calls[row] === 1))].sort(
    (a, b) => a - b,
  );
  const rowsIn = (period?: number): Int32Array =>
    Int32Array.from(ids, (_, who) => {
      const [from, to] = history.start.subarray(who);
      const row = history.period.subarray(from, to).findIndex((at) => at === period);
      return row < 0 || Number.isNaN(calls[from + row]) ? -1 : from + row;
    });
  const both = [periods.at(-1), periods.at((periods.length - 1) >> 1)].map(rowsIn);
  const person = Int32Array.from(ids.keys()).filter((who) => both.every((rows) => rows[who] >= 0));
  const [steps, earlier] = both.map((rows): Steps => ({
    person,
    setting: new Int32Array(person.length),
    outcome: Float64Array.from(person, (who) => calls[rows[who]]),
  }));
  return stepProbe({
    knowledge: 'calls',
    steps,
    earlier: { steps: earlier, margin: MARGIN },
    certaintyConvicts: false,
  });
}

/**
 * Tests for calls whose chance is not known. Staff may have gone by a feature, so foretelling calls
 * is no fault in itself. A rest or a limit also makes early calls displace later ones, so people are
 * compared at the same point of their rest, and under a limit not at all.
 */
export function callProbes(cohort: Cohort, isUnlogged: (row: number) => boolean): Probe[] {
  const { action } = cohort.history;
  const calls = new Float64Array(action.length).map((_, row) =>
    action[row] !== UNKNOWN && isUnlogged(row) ? +(action[row] === CALL) : NaN,
  );
  if (!calls.includes(1)) return [];
  const latest = [latestProbe(cohort, calls), lastCallProbe(cohort, calls)];
  if (isCapped(cohort, calls)) return latest;
  const waits = waitsOf(cohort);
  const rest = restOf(waits, calls);
  const strata = { count: rest + 1, of: (row: number) => (waits[row] > rest ? 0 : waits[row]) };
  return [totalProbe(cohort, { knowledge: 'calls', values: calls, strata }), ...latest];
}
