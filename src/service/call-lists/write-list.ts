import type { Cohort } from '../../engine/cohort/cohort.js';
import { UNKNOWN } from '../../engine/cohort/history.js';
import type { Plan } from '../../engine/workflows/plan.js';
import { BLOCK_SIZE, blockOf, placeOf } from '../history/blocks.js';
import type { JobContext } from '../jobs/job-kind.js';
import { DrawBlock } from '../listings/call-list.entity.js';
import type { CallList } from '../listings/call-list.entity.js';
import { DrawSlab } from '../listings/draw-slab.js';
import type { Entry } from '../listings/entry.entity.js';
import { standingName } from '../listings/standings.js';
import { batchesOf } from '../platform/collections.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Plain } from '../platform/plain.js';
import type { Situation } from './draw.js';

const RECENT_PERIODS = 8;
const ENTRIES_AT_ONCE = 500;
const BLOCKS_AT_ONCE = 16;

export type NewEntry = Pick<
  Entry,
  'person' | 'action' | 'rank' | 'index' | 'propensity' | 'reason' | 'recentStates' | 'callerId'
>;

export function recentStates(
  { history }: Cohort,
  person: number,
  period: number,
): (number | null)[] {
  const states = new Array<number | null>(RECENT_PERIODS).fill(null);
  for (let row = history.start[person]; row < history.start[person + 1]; row++) {
    const slot = history.period[row] - period + RECENT_PERIODS;
    const wanted = slot >= 0 && slot < RECENT_PERIODS && history.state[row] !== UNKNOWN;
    if (wanted) states[slot] = history.state[row];
  }
  return states;
}

export async function insertEntries(tx: Db, list: CallList, entries: NewEntry[]): Promise<void> {
  await execute(
    tx,
    sql`INSERT INTO entry (call_list_id, program_id, period, action,
                           person, rank, index, propensity, reason, recent_states, caller_id)
        SELECT ${list.id}, ${list.programId}, ${list.period}, *
        FROM jsonb_to_recordset(${json(entries)}) AS (action smallint, person int, rank int, index float8,
          propensity float8, reason jsonb, "recentStates" jsonb, "callerId" uuid)`,
  );
}

export function countStandings({ standing }: Plan): Record<string, number> {
  const counts = new Map<number, number>();
  for (const code of standing) counts.set(code, (counts.get(code) ?? 0) + 1);
  return Object.fromEntries(Array.from(counts, ([code, count]) => [standingName(code), count]));
}

function drawBlocks(callListId: string, { numbers }: Situation, plan: Plan): Plain<DrawBlock>[] {
  const slabs: (DrawSlab | undefined)[] = [];
  numbers.forEach((person, position) => {
    const slab = (slabs[blockOf(person)] ??= new DrawSlab());
    slab.standing[placeOf(person)] = plan.standing[position];
    slab.propensity[placeOf(person)] = plan.propensity[position];
    slab.index[placeOf(person)] = plan.values[position];
    plan.otherPropensities?.forEach((chances, k) => {
      (slab.otherPropensities[k] ??= new Float64Array(BLOCK_SIZE))[placeOf(person)] =
        chances[position];
    });
  });
  return slabs.flatMap((slab, block) => (slab ? { callListId, block, packed: slab.pack() } : []));
}

/** Writes a list's entries, and everyone's standing and propensity, in short transactions. */
export async function writeDraw(
  job: JobContext,
  list: CallList,
  situation: Situation,
  plan: Plan,
): Promise<void> {
  const { cohort, numbers, promises, period } = situation;
  for (const blocks of batchesOf(drawBlocks(list.id, situation, plan), BLOCKS_AT_ONCE)) {
    await job.stage((tx) => tx.insert(DrawBlock, blocks));
  }
  const promisedCaller = new Map(promises.map(({ person, callerId }) => [person, callerId]));
  for (const batch of batchesOf(plan.entries, ENTRIES_AT_ONCE)) {
    const entries = batch.map(({ person, action, rank, index, propensity, reason }) => ({
      action,
      rank,
      index,
      propensity,
      reason,
      person: numbers[person],
      recentStates: recentStates(cohort, person, period),
      callerId: promisedCaller.get(numbers[person]) ?? null,
    }));
    await job.stage((tx) => insertEntries(tx, list, entries));
  }
}
