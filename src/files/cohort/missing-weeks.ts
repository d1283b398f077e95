import type { Cohort } from '../../engine/cohort/cohort.js';
import { UNKNOWN } from '../../engine/cohort/history.js';
import { periodLabel, periodUnit } from '../../engine/cohort/periods.js';
import type { Calendar } from '../../engine/cohort/periods.js';
import { InputError } from '../../engine/input-error.js';
import { findOutages } from '../../engine/validity/outages.js';
import type { Outage, PeriodTally } from '../../engine/validity/outages.js';
import { parsePeriod } from '../cells/periods.js';
import type { ListeningWeeks } from '../logs/weeks.js';
import type { Remarks } from '../report.js';

const FLAG = '--confirm-week';

/** What the command line and the service both say of an outage. Each adds its own way to confirm. */
export function describeOutage(period: number, { sign }: Outage, calendar: Calendar): string {
  const name = `${periodUnit(calendar)} ${periodLabel(period, calendar)}`;
  return `In ${name}, ${sign}, so its states count as missing.`;
}

function talliesOf({ history }: Cohort, weeks?: ListeningWeeks): PeriodTally[] {
  const tallies = new Map<number, Record<'observed' | 'stateSum' | 'topState', number>>();
  for (let row = 0; row < history.state.length; row++) {
    const state = history.state[row];
    if (state === UNKNOWN) continue;
    let tally = tallies.get(history.period[row]);
    if (!tally)
      tallies.set(history.period[row], (tally = { observed: 0, stateSum: 0, topState: 0 }));
    tally.observed++;
    tally.stateSum += state;
    if (state > tally.topState) tally.topState = state;
  }
  return Array.from(tallies, ([period, tally]) => ({
    period,
    ...tally,
    sending: weeks?.sending(period, tally.observed) ?? null,
  }));
}

/** Blanks the states of each outage that has not been confirmed, and returns those periods in order. */
export function blankOutages(
  cohort: Cohort,
  confirmedWeeks: readonly string[],
  warnings: Remarks,
  weeks?: ListeningWeeks,
): number[] {
  const { history, calendar } = cohort;
  const tallies = talliesOf(cohort, weeks);
  const confirmed = new Set(confirmedWeeks.map((text) => parsePeriod(text, calendar, FLAG)));
  for (const week of confirmed) {
    if (tallies.some(({ period }) => period === week)) continue;
    throw new InputError(
      `${FLAG} names ${periodLabel(week, calendar)}, for which the files give no state. Mend it, or leave it out.`,
    );
  }
  const missing = new Set<number>();
  for (const [period, outage] of findOutages(tallies, confirmed)) {
    if (confirmed.has(period)) continue;
    missing.add(period);
    const cure = `If they are true, add ${FLAG} ${periodLabel(period, calendar)}.`;
    warnings.add(`${describeOutage(period, outage, calendar)} ${cure}`);
  }
  for (let row = 0; missing.size > 0 && row < history.state.length; row++) {
    if (missing.has(history.period[row])) history.state[row] = UNKNOWN;
  }
  return [...missing];
}
