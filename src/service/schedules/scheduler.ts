import { Injectable } from '@nestjs/common';
import { serviceActor } from '../access/principal.js';
import { callListJob } from '../call-lists/call-list.job.js';
import { stateLag } from '../../engine/workflows/state-lag.js';
import { latestObserved, summariesOf, voidPeriods } from '../history/summaries.js';
import { enqueue } from '../jobs/enqueue.js';
import { CallList } from '../listings/call-list.entity.js';
import { trainingJob } from '../models/training.job.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import type { Db } from '../platform/database/sql.js';
import { Log } from '../platform/log.js';
import { currentWeek, labelOf } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { listsArePaused } from '../restores/pause.js';
import { Schedule } from './schedule.entity.js';
import { deadlineIn, slotIn } from './timing.js';

/** Nothing is awaited by a program in its first week, or for a week that was declared void. */
async function awaitsData(db: Db, program: Program, week: number): Promise<boolean> {
  if (program.periods === 'integers') return false;
  const summaries = await summariesOf(db, program.id);
  const latest = latestObserved(summaries, week);
  const awaited = week - stateLag(program.settings);
  if ((latest ?? -Infinity) >= awaited || voidPeriods(summaries).has(awaited)) return false;
  return latest !== undefined || db.existsBy(CallList, { programId: program.id });
}

async function isDue(db: Db, program: Program, schedule: Schedule, now: Date): Promise<boolean> {
  if (now < slotIn(program, schedule, schedule.nextWeek)) return false;
  const week = currentWeek(program, now);
  return now >= deadlineIn(program, schedule, week) || !(await awaitsData(db, program, week));
}

function startRun(
  tx: Db,
  program: Program,
  schedule: Schedule,
  now: Date,
): Promise<{ jobId: string }> {
  const actor = serviceActor(now);
  if (schedule.kind === 'retraining') {
    return enqueue(tx, actor, program.id, trainingJob, { ...schedule.training, scheduled: true });
  }
  // As a date, so that a program which has turned to integers fails aloud.
  const period = labelOf(
    { settings: program.settings, periods: 'weeks' },
    currentWeek(program, now),
  );
  return enqueue(tx, actor, program.id, callListJob, { period, scheduled: true });
}

@Injectable()
export class Scheduler {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** However many runs were missed, each schedule runs once, for the week that it is now. */
  async startDue(): Promise<void> {
    const { db } = this.database;
    if (await listsArePaused(db)) return;
    const now = this.clock.now();
    for (const schedule of await db.find(Schedule, { order: { kind: 'ASC' } })) {
      const { programId, kind } = schedule;
      try {
        const program = await db.findOneByOrFail(Program, { id: programId });
        if (await isDue(db, program, schedule, now)) await this.start({ programId, kind }, now);
      } catch (error) {
        this.log.fault('a schedule failed', error, { programId, kind });
      }
    }
  }

  /** Checked again under the lock, so that of two instances only one starts the run. */
  private start(key: Pick<Schedule, 'programId' | 'kind'>, now: Date): Promise<void> {
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, key.programId);
      const schedule = await tx.findOneBy(Schedule, key);
      if (!schedule || !(await isDue(tx, program, schedule, now))) return;
      const { jobId } = await startRun(tx, program, schedule, now);
      const nextWeek = currentWeek(program, now) + schedule.everyWeeks;
      await tx.update(Schedule, key, { nextWeek, lastJobId: jobId });
    });
  }
}
