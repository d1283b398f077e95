import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { counted } from '../../files/report.js';
import type { Actor } from '../access/principal.js';
import { raiseAlerts } from '../alerts/raise.js';
import { enqueue } from '../jobs/enqueue.js';
import { Database } from '../platform/database/database.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { ProgramsService } from '../programs/programs.service.js';
import type { SettingsChange } from '../programs/programs.service.js';
import { misplacedLogs, placeLogsJob } from './place-logs.job.js';

/** Most programs' logs move within this time, and the answer then finds them moved. */
const WAIT = { looks: 200, pauseMs: 50 };

/** A history's dates stand for weeks, and some logs were stored without their attempts. */
async function alertToUnmoved(tx: Db, { id, settings }: Program, now: Date): Promise<void> {
  const { timeZone } = settings;
  const [{ files }] = await rows<{ files: number }>(
    tx,
    sql`SELECT count(*) AS files FROM import WHERE program_id = ${id} AND status = 'applied'
          AND (kind IN ('listening', 'calls') AND placement IS NULL
            OR kind = 'history' AND placement->'offsets' <> '[]' AND placement->>'timeZone' IS DISTINCT FROM ${timeZone}::text)`,
  );
  if (files === 0) return;
  const message = `The time zone is now ${timeZone}, but the times of ${counted(files, 'earlier file')} were not kept, and cannot move. If they have offsets or are in UTC, import each file again, which takes the place of its first import.`;
  await raiseAlerts(tx, id, now, [{ kind: 'stale_data', cause: timeZone, message }]);
}

/** A job under way may be about to move logs away from the zone that has now come back. */
function isPlacing(tx: Db, { id }: Program): Promise<boolean> {
  const query = sql`SELECT FROM job
                    WHERE program_id = ${id} AND kind = ${placeLogsJob.name} AND ended_at IS NULL`;
  return exists(tx, query);
}

/** Has a program's stored logs follow its time zone. */
@Injectable()
export class ZoneChanges {
  constructor(
    programs: ProgramsService,
    private readonly database: Database,
  ) {
    programs.followers.push((tx, actor, change) => this.follow(tx, actor, change));
  }

  private async follow(
    tx: Db,
    actor: Actor,
    { program, before, given }: SettingsChange,
  ): Promise<(() => Promise<void>) | undefined> {
    if (given.timeZone === undefined) return undefined;
    const isNew = given.timeZone !== before.timeZone;
    if (isNew) await alertToUnmoved(tx, program, actor.now);
    const mayMove =
      (await misplacedLogs(tx, program)).length > 0 || (isNew && (await isPlacing(tx, program)));
    if (!mayMove) return undefined;
    const { jobId } = await enqueue(tx, actor, program.id, placeLogsJob, {});
    return () => this.awaitJob(jobId);
  }

  /** Imports and lists wait for the job in any case, as they share its lane. */
  private async awaitJob(jobId: string): Promise<void> {
    const unfinished = sql`SELECT FROM job WHERE id = ${jobId} AND ended_at IS NULL`;
    for (let look = 0; look < WAIT.looks && (await exists(this.database.db, unfinished)); look++) {
      await sleep(WAIT.pauseMs);
    }
  }
}
