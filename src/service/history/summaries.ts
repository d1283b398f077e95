import { UNKNOWN } from '../../engine/cohort/history.js';
import { findOutages } from '../../engine/validity/outages.js';
import type { Outage } from '../../engine/validity/outages.js';
import { withTried } from '../../files/logs/sending.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { PeriodSummary } from './history.entity.js';
import type { FoldedLayers } from './layers.js';

export type Tally = Pick<
  PeriodSummary,
  'period' | 'observed' | 'stateSum' | 'topState' | 'sending'
>;

export interface JudgedPeriod extends Tally, Pick<PeriodSummary, 'confirmed' | 'voidReason'> {
  /** Until it is confirmed, an outage makes the period void, and is its `voidReason`. */
  readonly outage: Outage | null;
}

export function blankTallies(periods: readonly number[]): Map<number, Tally> {
  return new Map(
    periods.map((period) => [
      period,
      { period, observed: 0, stateSum: 0, topState: 0, sending: null },
    ]),
  );
}

export function addToTallies(
  tallies: ReadonlyMap<number, Tally>,
  { rows, listening }: FoldedLayers,
): void {
  for (const { period, slab } of listening) {
    const tally = tallies.get(period);
    if (!tally) continue;
    const withState = slab.state.reduce((count, state) => count + Number(state !== UNKNOWN), 0);
    tally.sending = withTried(tally.sending, slab.parts, withState);
  }
  for (const { period, slab } of rows) {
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

/** A confirmation is of some states, and so goes when they have all been taken back. */
export async function saveTallies(tx: Db, programId: string, tallies: Tally[]): Promise<void> {
  await execute(
    tx,
    sql`INSERT INTO period_summary (program_id, period, observed, state_sum, top_state, sending)
        SELECT ${programId}, * FROM jsonb_to_recordset(${json(tallies)})
          AS (period int, observed int, "stateSum" int, "topState" int, sending jsonb)
        ON CONFLICT (program_id, period) DO UPDATE
        SET observed = excluded.observed, state_sum = excluded.state_sum,
            top_state = excluded.top_state, sending = excluded.sending,
            confirmed = period_summary.confirmed AND excluded.observed > 0`,
  );
}

/**
 * Earliest first, as they are or as they will be with some new tallies. Outages are found at each
 * reading, so that a later file or a revert puts every verdict right.
 */
export async function summariesOf(
  db: Db,
  programId: string,
  coming: readonly Tally[] = [],
): Promise<JudgedPeriod[]> {
  const stored = await db.findBy(PeriodSummary, { programId });
  const byPeriod = new Map<number, Omit<JudgedPeriod, 'outage'>>(
    stored.map((one) => [one.period, one]),
  );
  for (const tally of coming) {
    const { confirmed = false, voidReason = null } = byPeriod.get(tally.period) ?? {};
    byPeriod.set(tally.period, { ...tally, confirmed, voidReason });
  }
  const all = [...byPeriod.values()].sort((a, b) => a.period - b.period);
  const outages = findOutages(
    all.filter(({ voidReason }) => voidReason === null),
    new Set(all.filter(({ confirmed }) => confirmed).map(({ period }) => period)),
  );
  return all.map((summary) => {
    const outage = outages.get(summary.period) ?? null;
    const isMissing = outage !== null && !summary.confirmed;
    const voidReason = isMissing ? `It looks like an outage: ${outage.sign}.` : summary.voidReason;
    return { ...summary, outage, voidReason };
  });
}

export const hasStates = ({ observed, voidReason }: JudgedPeriod): boolean =>
  observed > 0 && voidReason === null;

export function voidPeriods(summaries: readonly JudgedPeriod[]): Set<number> {
  return new Set(
    summaries.filter(({ voidReason }) => voidReason !== null).map(({ period }) => period),
  );
}

/** The last period before `limit` whose states can be used. */
export function latestObserved(
  summaries: readonly JudgedPeriod[],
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
