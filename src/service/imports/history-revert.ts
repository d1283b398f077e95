import { deleteRevision, weeksListened } from '../history/imported-history.js';
import { alertToOutages } from '../history/outage-alerts.js';
import { saveTallies } from '../history/summaries.js';
import type { JobContext } from '../jobs/job-kind.js';
import { execute, exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Program } from '../programs/program.entity.js';
import { Import } from './import.entity.js';
import type { Landing } from './importer.js';
import { listenedWithout, retally } from './retally.js';

/** A first import in the wrong kind of period should not bind the program to it for good. */
async function freeCalendarIfUnused(tx: Db, id: string): Promise<void> {
  const used = sql`SELECT FROM history_block WHERE program_id = ${id}
    UNION ALL SELECT FROM call_list WHERE program_id = ${id}
    UNION ALL SELECT FROM period_budget WHERE program_id = ${id}`;
  if (await exists(tx, used)) return;
  await tx.update(Program, { id }, { periods: null });
  await tx.update(Import, { programId: id }, { describesFrom: null });
  await execute(tx, sql`DELETE FROM period_summary WHERE program_id = ${id}`);
}

export async function stageHistoryRevert(
  job: JobContext,
  program: Program,
  revision: number,
): Promise<Landing> {
  const { id } = program;
  const touched = await rows<{ period: number }>(
    job.db,
    sql`SELECT DISTINCT period FROM history_block
        WHERE program_id = ${id} AND revision = ${revision} AND source <> 'calls'`,
  );
  const listenedBefore = await listenedWithout(job.db, id, [revision]);
  const reopened = await weeksListened(job.db, id, listenedBefore, program.listenedBefore);
  const periods = [...new Set([...touched.map(({ period }) => period), ...reopened])];
  const next = Object.assign(new Program(), program, { listenedBefore });
  const tallies = await retally(job, next, { periods, without: revision }, 'reverting');
  return async (tx) => {
    const historyRevision = program.historyRevision + 1;
    await deleteRevision(tx, id, revision);
    await tx.update(Program, { id }, { historyRevision, listenedBefore });
    await saveTallies(tx, id, tallies);
    await alertToOutages(tx, Object.assign(next, { historyRevision }), job.actor.now);
    await freeCalendarIfUnused(tx, id);
    return historyRevision;
  };
}
