import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { subCohort } from '../../src/engine/cohort/cohort.js';
import type { Cohort } from '../../src/engine/cohort/cohort.js';
import { UNKNOWN } from '../../src/engine/cohort/history.js';
import { periodLabel } from '../../src/engine/cohort/periods.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { beneficiariesFile } from '../../src/service/demo/made-up-files.js';

const PEOPLE_AT_ONCE = 10_000;
/** The share of people who are called each week, and of weeks that go unrecorded. */
export const CALL_SHARE = 0.02;
const GAPS = 0.02;

export interface Size {
  readonly people: number;
  readonly weeks: number;
}

/** The paths of a made-up program's register, its history up to last week, and last week's. */
export interface Files extends Readonly<Record<'people' | 'earlier' | 'week', string>> {
  /** The week that follows them. They are dated in the past, so its list must name it. */
  readonly period: string;
}

function* register(cohort: Cohort): Generator<string> {
  const everyone = Int32Array.from(cohort.ids.keys());
  for (let from = 0; from < everyone.length; from += PEOPLE_AT_ONCE) {
    const some = subCohort(cohort, everyone.subarray(from, from + PEOPLE_AT_ONCE));
    const text = beneficiariesFile(some);
    yield from === 0 ? text : text.slice(text.indexOf('\n') + 1);
  }
}

function* weeks(
  { ids, history, calendar }: Cohort,
  first: number,
  last: number,
): Generator<string> {
  const labels = Array.from({ length: last - first + 1 }, (_, k) =>
    periodLabel(first + k, calendar),
  );
  const cell = (value: number): string =>
    value === UNKNOWN || Number.isNaN(value) ? '' : String(value);
  let text = 'id,period,state,action,propensity\n';
  for (const [person, id] of ids.entries()) {
    for (let row = history.start[person]; row < history.start[person + 1]; row++) {
      if (history.period[row] < first || history.period[row] > last) continue;
      text += `${id},${labels[history.period[row] - first]},${cell(history.state[row])},`;
      text += `${cell(history.action[row])},${cell(history.propensity[row])}\n`;
    }
    if (person % PEOPLE_AT_ONCE > 0) continue;
    yield text;
    text = '';
  }
  yield text;
}

export async function writeFiles(folder: string, size: Size): Promise<Files> {
  const { cohort, period } = madeUpProgram({ ...size, callShare: CALL_SHARE, gaps: GAPS });
  const write = async (name: string, content: Iterable<string>): Promise<string> => {
    await writeFile(join(folder, name), content);
    return join(folder, name);
  };
  return {
    people: await write('people.csv', register(cohort)),
    earlier: await write('earlier.csv', weeks(cohort, period - size.weeks + 1, period - 1)),
    week: await write('week.csv', weeks(cohort, period, period)),
    period: periodLabel(period + 1, cohort.calendar),
  };
}
