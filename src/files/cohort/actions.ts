import { UNKNOWN } from '../../engine/cohort/history.js';
import { isCoveredBy, rowOfCall, UNKNOWN_ORDER } from '../logs/calls.js';
import type { CalledWeeks, CallsReading } from '../logs/calls.js';
import { packTime } from '../logs/packed-times.js';
import type { ListeningWeeks } from '../logs/weeks.js';
import type { Counts } from '../meaning/strays.js';
import type { Remarks } from '../report.js';
import { covariatesOf, RowCollector } from './rows.js';
import type { NumberedRows } from './rows.js';
import { countStates } from './stray-rows.js';

/** By period and person, whether any attempt got through. */
type Calls = Map<number, Map<number, boolean>>;

async function foldCalls(
  reading: CallsReading,
  states: Counts,
  weeks?: ListeningWeeks,
): Promise<{ calls: Calls; span: CalledWeeks }> {
  const calls: Calls = new Map();
  const span = { first: Infinity, last: -Infinity };
  await reading.each((call) => {
    const { person, week } = call;
    span.first = Math.min(span.first, week);
    span.last = Math.max(span.last, week);
    const time = packTime(call, week, reading.calendar);
    const { period, sure } = rowOfCall(week, time, weeks?.firstMessage(person, week));
    if (!sure) reading.warnings.add(UNKNOWN_ORDER, call.row);
    const called = calls.get(period) ?? new Map<number, boolean>();
    called.set(person, call.reached || called.get(person) === true);
    calls.set(period, called);
  }, states);
  return { calls, span };
}

function spanOf({ period, state }: NumberedRows): { first: number; last: number } {
  let [first, last] = [Infinity, -Infinity];
  for (let i = 0; i < period.length; i++) {
    if (state[i] === UNKNOWN) continue;
    first = Math.min(first, period[i]);
    last = Math.max(last, period[i]);
  }
  return { first, last };
}

/** Marks as uncalled each row whose action is unknown, but for the latest: its calls are to come. */
function markUncalled(rows: NumberedRows, couldBeLogged: (row: number) => boolean): void {
  const { last } = spanOf(rows);
  for (let i = 0; i < rows.action.length; i++) {
    if (rows.action[i] === UNKNOWN && rows.period[i] < last && couldBeLogged(i)) {
      rows.action[i] = 0;
    }
  }
}

/** A listening log with no log of calls is that of a program which has yet to call anyone. */
export function assumeUncalled(rows: NumberedRows, warnings: Remarks): void {
  markUncalled(rows, () => true);
  warnings.add('No log of calls came with it, so nobody counts as called.');
}

/** The rows with a log's calls as their actions. A call in a week with no state gets a row too. */
export async function withCalls(
  rows: NumberedRows,
  reading: CallsReading,
  weeks?: ListeningWeeks,
): Promise<NumberedRows> {
  const { calls, span } = await foldCalls(reading, countStates(rows).byPeriod, weeks);
  const { first, last } = spanOf(rows);
  const isCovered = (period: number): boolean => calls.size === 0 || isCoveredBy(span, period);
  if (first <= last && !(isCovered(first) && isCovered(last - 1))) {
    reading.notes.add('The states run well past these calls. Who was called then is not known.');
  }

  const merged = new RowCollector(rows.covariateTexts?.map(({ name }) => name));
  const unplaced = new Map(Array.from(calls, ([period, called]) => [period, new Map(called)]));
  for (let i = 0; i < rows.row.length; i++) {
    const [person, period] = [rows.person[i], rows.period[i]];
    const reached = rows.action[i] > 1 ? undefined : calls.get(period)?.get(person);
    unplaced.get(period)?.delete(person);
    merged.add({
      row: rows.row[i],
      person,
      period,
      state: rows.state[i],
      action: reached === undefined ? rows.action[i] : 1,
      propensity: rows.propensity[i],
      otherPropensities: rows.otherPropensities?.map((chances) => chances[i]),
      reached: reached === undefined ? rows.reached[i] : Number(reached),
      covariates: covariatesOf(rows, i),
    });
  }
  for (const [period, called] of unplaced) {
    for (const [person, reached] of called) {
      merged.add({
        row: 0,
        person,
        period,
        state: UNKNOWN,
        action: 1,
        propensity: NaN,
        reached: Number(reached),
      });
    }
  }
  const result = merged.take();
  const couldName = reading.roster.ids.map((_, person) => reading.couldName(person));
  markUncalled(result, (row) => couldName[result.person[row]] && isCovered(result.period[row]));
  return result;
}
