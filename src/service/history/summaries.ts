import { UNKNOWN } from '../../engine/cohort/history.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { PeriodSummary } from './history.entity.js';
import type { Slabs } from './slab.js';

export type Tally = Pick<PeriodSummary, 'period' | 'observed' | 'stateSum' | 'topState'>;

export function blankTallies(periods: readonly number[]): Map<number, Tally> {
  return new Map(
    periods.map((period) => [period, { period, observed: 0, stateSum: 0, topState: 0 }]),
  );
}

export function addToTallies(tallies: ReadonlyMap<number, Tally>, slabs: Slabs): void {
  for (const { period, slab } of slabs) {
    const tally = tallies.get(period);
    if (!tally) continue;
    for (const state of slab.state) {
      if (state === UNKNOWN) continue;
      tally.observed++;
      tally.stateSum += state;
      tally.topState = Math.max(tally.topState, state);
    }
  }
}

export async function saveTallies(tx: Db, programId: string, tallies: Tally[]): Promise<void> {
  await execute(
    tx,
    sql`INSERT INTO period_summary (program_id, period, observed, state_sum, top_state)
        SELECT ${programId}, * FROM jsonb_to_recordset(${json(tallies)})
          AS (period int, observed int, "stateSum" int, "topState" int)
        ON CONFLICT (program_id, period) DO UPDATE
        SET observed = excluded.observed, state_sum = excluded.state_sum,
            top_state = excluded.top_state`,
  );
}

/** Earliest first. */
export function summariesOf(db: Db, programId: string): Promise<PeriodSummary[]> {
  return db.find(PeriodSummary, { where: { programId }, order: { period: 'ASC' } });
}

export const hasStates = ({ observed, voidReason }: PeriodSummary): boolean =>
  observed > 0 && voidReason === null;

export function voidPeriods(summaries: readonly PeriodSummary[]): Set<number> {
  return new Set(
    summaries.filter(({ voidReason }) => voidReason !== null).map(({ period }) => period),
  );
}

/** The last period before `limit` whose states can be used. */
export function latestObserved(
  summaries: readonly PeriodSummary[],
  limit = Infinity,
): number | undefined {
  return summaries.findLast((summary) => summary.period < limit && hasStates(summary))?.period;
}

export function stateCountOf({ settings }: Program, tallies: readonly Tally[]): number {
  return (
    settings.stateCount ?? tallies.reduce((top, tally) => Math.max(top, tally.topState), 1) + 1
  );
}

/** The mean reward of those observed, from 0 to 1. */
export function engagementOf({ observed, stateSum }: Tally, stateCount: number): number {
  return stateSum / observed / (stateCount - 1);
}
