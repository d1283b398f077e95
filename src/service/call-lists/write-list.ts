import type { Plan } from '../../engine/workflows/plan.js';
import { callerOwed, claimOf } from '../callable/claims.js';
import { BLOCK_SIZE, blockOf, placeOf } from '../history/blocks.js';
import type { JobContext } from '../jobs/job-kind.js';
import { DrawBlock } from '../listings/call-list.entity.js';
import type { CallList } from '../listings/call-list.entity.js';
import { DrawSlab } from '../listings/draw-slab.js';
import { insertEntries, recentStates } from '../listings/new-entries.js';
import { standingName } from '../listings/standings.js';
import { batchesOf } from '../platform/collections.js';
import type { Plain } from '../platform/plain.js';
import type { Situation } from './draw.js';

const ENTRIES_AT_ONCE = 500;
const BLOCKS_AT_ONCE = 16;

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
  const { cohort, numbers, claims, period } = situation;
  for (const blocks of batchesOf(drawBlocks(list.id, situation, plan), BLOCKS_AT_ONCE)) {
    await job.stage((tx) => tx.insert(DrawBlock, blocks));
  }
  for (const batch of batchesOf(plan.entries, ENTRIES_AT_ONCE)) {
    const entries = batch.map(({ person, action, rank, index, propensity, reason }) => ({
      action,
      rank,
      index,
      propensity,
      reason: claims.attempts.get(numbers[person])?.reason ?? reason,
      person: numbers[person],
      recentStates: recentStates(cohort, person, period),
      callerId: callerOwed(claims, numbers[person]),
      claimId: claimOf(claims, numbers[person])?.id ?? null,
    }));
    await job.stage((tx) => insertEntries(tx, list, entries));
  }
}
