import { Zone } from '../../files/cells/zone.js';
import { weeksSpanned } from '../../files/logs/weekly-states.js';
import { openWeekOf } from '../../files/timeline.js';
import { record } from '../activity/record.js';
import { raiseAlerts } from '../alerts/raise.js';
import { unpackAttempts } from '../history/attempts.js';
import { AttemptBlock, HistoryBlock } from '../history/history.entity.js';
import { writeLayers } from '../history/imported-history.js';
import { alertToOutages } from '../history/outage-alerts.js';
import { saveTallies } from '../history/summaries.js';
import type { JobContext, JobKind } from '../jobs/job-kind.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { weeksOf } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { Import } from './import.entity.js';
import type { Placement } from './import.entity.js';
import { sweepAll } from './importer.js';
import { IMPORTERS } from './importers.js';
import { AttemptPlacer } from './placed-attempts.js';
import { listenedWithout, periodsUsed, retally } from './retally.js';

const STAGE = 'placing';
/** No zone has this name, so a log that was left half moved is moved again whatever the zone. */
const UNDER_WAY = '';

interface KeptLog extends Pick<Import, 'id' | 'kind' | 'settings' | 'createdAt'> {
  readonly revision: number;
  readonly placement: Placement;
}

/** The logs whose attempts are kept, and were placed by another zone than the program's. */
export function misplacedLogs(db: Db, { id, settings }: Program): Promise<KeptLog[]> {
  return rows(
    db,
    sql`SELECT id, kind, settings, created_at, revision, placement FROM import
        WHERE program_id = ${id} AND status = 'applied' AND kind IN ('listening', 'calls')
          AND placement->'offsets' <> '[]'
          AND placement->>'timeZone' IS DISTINCT FROM ${settings.timeZone}::text
        ORDER BY revision`,
  );
}

/** The layers keep their revision, since a later history must still overrule them. */
async function placeLog(job: JobContext, program: Program, log: KeptLog): Promise<void> {
  const { id, kind, revision, placement } = log;
  const { timeZone, weekStart, thresholds } = program.settings;
  const placer = new AttemptPlacer(new Zone(timeZone), weeksOf(program));
  const key = { programId: program.id, revision };
  const blocks = await job.db.find(AttemptBlock, { where: key, select: { block: true } });

  const weeks = new Set<number>();
  for (const { block } of blocks) {
    const { packed } = await job.db.findOneByOrFail(AttemptBlock, { ...key, block });
    for (const attempt of unpackAttempts(packed).attempts) {
      const { week } = placer.place(attempt);
      weeks.add(week);
    }
  }
  const spanned = weeksSpanned(weeks);
  const { eventThresholds } = placement;
  const measure = { thresholds: eventThresholds ?? thresholds, areEvents: !!eventThresholds };

  await job.stage((tx) =>
    tx.update(Import, { id }, { placement: { ...placement, timeZone: UNDER_WAY } }),
  );
  for (const [done, { block }] of blocks.entries()) {
    job.progress({ stage: STAGE, done: done / blocks.length });
    await job.stage(async (tx) => {
      // Under the lock, nobody who is erased meanwhile is written back.
      await lockProgram(tx, program.id);
      const kept = unpackAttempts(
        (await tx.findOneByOrFail(AttemptBlock, { ...key, block })).packed,
      );
      const layers =
        kind === 'calls'
          ? placer.callLayers(block, kept)
          : placer.listeningLayers(block, kept, spanned, measure);
      await tx.delete(HistoryBlock, { ...key, block });
      await writeLayers(tx, program, layers, revision);
    });
  }
  if (kind === 'calls' || weeks.size === 0) return;
  const now = log.createdAt.getTime();
  const openWeek = openWeekOf({ asOf: log.settings.asOf, timeZone, weekStart, now });
  await job.stage((tx) =>
    tx.update(Import, { id }, { listenedBefore: Math.min(openWeek, Math.max(...weeks) + 1) }),
  );
}

/** Cuts the stored logs into weeks again, after a change of the program's zone. */
export const placeLogsJob: JobKind = {
  name: 'place-logs',
  lane: 'data',
  roles: [],
  async run(job) {
    const { db, programId: id, actor } = job;
    const program = await db.findOneByOrFail(Program, { id });
    await sweepAll(job, program, IMPORTERS.listening);
    const logs = await misplacedLogs(db, program);
    for (const log of logs) await placeLog(job, program, log);

    const listenedBefore = await listenedWithout(db, id, []);
    const periods = await periodsUsed(db, id);
    const tallies = await retally(
      job,
      Object.assign(program, { listenedBefore }),
      { periods },
      STAGE,
    );
    return job.commit(async (tx) => {
      await lockProgram(tx, id);
      const historyRevision = program.historyRevision + 1;
      const { timeZone } = program.settings;
      for (const log of logs) {
        await tx.update(Import, { id: log.id }, { placement: { ...log.placement, timeZone } });
      }
      await tx.update(Program, { id }, { historyRevision, listenedBefore });
      await saveTallies(tx, id, tallies);
      await alertToOutages(tx, Object.assign(program, { historyRevision }), actor.now);
      await record(tx, actor, 'logs.placed', { programId: id, details: { timeZone } });
      return { logs: logs.length };
    });
  },
  async abandon(tx, _, { id, programId, endedAt, createdAt }) {
    const message =
      "The logs were not all placed in the program's new time zone. Save the zone again to finish.";
    await raiseAlerts(tx, programId, endedAt ?? createdAt, [
      { kind: 'run_failed', cause: id, subjectId: id, message },
    ]);
  },
};
