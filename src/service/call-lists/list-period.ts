import { InputError } from '../../engine/input-error.js';
import { plannerNamed } from '../../engine/catalogue.js';
import { stateLag } from '../../engine/workflows/state-lag.js';
import { summariesOf } from '../history/summaries.js';
import type { Db } from '../platform/database/sql.js';
import { budgetFor } from '../programs/budgets.js';
import { earliestOpen, labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

/** A file may be some weeks late. After two months, too many have finished or stopped unseen. */
const MISSING_WEEKS_REFUSED = 8;

/** A void week has passed like any other, so it counts here. */
async function latestImported(db: Db, programId: string): Promise<number | undefined> {
  const summaries = await summariesOf(db, programId);
  return summaries.findLast(({ observed }) => observed > 0)?.period;
}

/** The period after the latest states, unless that is a week that has passed. */
export async function nextListPeriod(db: Db, program: Program, now: Date): Promise<number> {
  const latest = await latestImported(db, program.id);
  if (latest === undefined) return program.periods === 'integers' ? 1 : earliestOpen(program, now);
  return Math.max(latest + stateLag(program.settings), earliestOpen(program, now));
}

/** Refuses a list for a week that nobody named, if the history stopped too long before it. */
export async function checkHistoryIsRecent(
  db: Db,
  program: Program,
  period: number,
): Promise<void> {
  const { seenWithin, planner } = program.settings;
  // Where calls find the states, only a list can bring newer ones.
  if (seenWithin === null || plannerNamed(planner).seenOnContact) return;
  const latest = await latestImported(db, program.id);
  if (latest === undefined) return;
  const missing = period - 1 - latest;
  if (missing < Math.max(MISSING_WEEKS_REFUSED, seenWithin)) return;
  if ((await budgetFor(db, program, period)).budget === 0) return;
  const week = labelOf(program, period);
  throw new InputError(
    `The history stops at the week of ${labelOf(program, latest)}, so ${missing} weeks are missing before the week of ${week}. ` +
      `Import them and the latest register, and make the list again. To list from the old data, name ${week} as the period.`,
  );
}
