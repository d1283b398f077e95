import type { Round } from '../../engine/workflows/tuning.js';
import { CallList } from '../listings/call-list.entity.js';
import type { Db } from '../platform/database/sql.js';
import { budgetFor } from '../programs/budgets.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { trialIn } from '../trials/enrolment.js';
import { hasSiteShare } from './site-share.js';
import type { Tuning, TuningDesign } from './tuning.entity.js';

/** Why a period's states are no result of the value that was approved for it, if they are not. */
async function lapseIn(
  db: Db,
  program: Program,
  { site }: TuningDesign,
  { value }: Round,
  period: number,
): Promise<string | undefined> {
  if (await trialIn(db, program.id, period)) return 'a trial made its list';
  const list = await db.findOne(CallList, {
    where: { programId: program.id, period, counts: true },
    order: { serial: 'DESC' },
  });
  const { budget } = list?.settings ?? (await budgetFor(db, program, period));
  if (budget === 0) return 'it was skipped';
  if (site === null) return undefined;
  if (!list) return 'no list was published';
  return hasSiteShare(list.settings, site, value) ? undefined : 'its list had another split';
}

/** The rounds as they were carried out, and a sentence on each period that does not count. */
export async function asCarriedOut(
  db: Db,
  program: Program,
  tuning: Tuning,
): Promise<{ rounds: Round[]; lapses: string[] }> {
  const rounds: Round[] = [];
  const lapses: string[] = [];
  for (const [r, round] of tuning.rounds.entries()) {
    const untried: number[] = [];
    for (let period = round.first; period <= round.last; period++) {
      const cause = await lapseIn(db, program, tuning.design, round, period);
      if (cause === undefined) continue;
      untried.push(period);
      lapses.push(`Round ${r + 1} does not count ${labelOf(program, period)}: ${cause}.`);
    }
    rounds.push({ ...round, untried });
  }
  return { rounds, lapses };
}
