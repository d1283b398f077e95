import { numbersUsed } from '../beneficiaries/current.js';
import { spansCovering } from '../history/blocks.js';
import { readLayers } from '../history/imported-history.js';
import type { Narrowing } from '../history/imported-history.js';
import { FoldedLayers } from '../history/layers.js';
import { addToTallies, blankTallies } from '../history/summaries.js';
import type { Tally } from '../history/summaries.js';
import type { JobContext } from '../jobs/job-kind.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';

/** How far the listening logs show weeks to be over, without those of some revisions. */
export async function listenedWithout(
  db: Db,
  programId: string,
  revisions: readonly number[],
): Promise<number | null> {
  const query = sql`SELECT max(listened_before) AS week FROM import
                    WHERE program_id = ${programId} AND status = 'applied'
                      AND revision <> ALL(${revisions}::int[])`;
  return (await rows<{ week: number | null }>(db, query))[0].week;
}

/** Every period that has had states, or that a stored file covers. */
export async function periodsUsed(db: Db, programId: string): Promise<number[]> {
  const found = await rows<{ period: number }>(
    db,
    sql`SELECT period FROM period_summary WHERE program_id = ${programId}
        UNION SELECT period FROM history_block WHERE program_id = ${programId} AND source <> 'calls'`,
  );
  return found.map(({ period }) => period);
}

/** Counts some periods' states afresh from the stored layers. */
export async function retally(
  job: JobContext,
  program: Program,
  narrowing: Narrowing & { readonly periods: readonly number[] },
  stage: string,
): Promise<Tally[]> {
  const tallies = blankTallies(narrowing.periods);
  const spans = spansCovering(await numbersUsed(job.db, program.id));
  for (const [i, span] of spans.entries()) {
    job.progress({ stage, done: i / spans.length });
    const layers = await readLayers(job.db, program, span, narrowing);
    addToTallies(tallies, new FoldedLayers(layers, program.listenedBefore));
  }
  return [...tallies.values()];
}
