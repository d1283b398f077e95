import { InputError } from '../../engine/input-error.js';
import { record } from '../activity/record.js';
import { clearAlerts } from '../alerts/raise.js';
import type { JobKind } from '../jobs/job-kind.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { Import } from './import.entity.js';
import { sweepAll } from './importer.js';
import { IMPORTERS } from './importers.js';

export const revertJob: JobKind<{ readonly importId: string }> = {
  name: 'revert',
  lane: 'data',
  roles: ['coordinator'],
  async run(job, { importId }) {
    const { db, programId } = job;
    const program = await db.findOneByOrFail(Program, { id: programId });
    const { kind, status, revision } = await db.findOneByOrFail(Import, { id: importId });
    if (status !== 'applied' || revision === null) {
      throw new InputError(`The import is ${status}, so there is nothing to revert.`);
    }
    await sweepAll(job, program, IMPORTERS[kind]);
    const land = await IMPORTERS[kind].stageRevert(job, program, revision);
    return job.commit(async (tx) => {
      await land(tx, await lockProgram(tx, programId));
      await tx.update(Import, { id: importId }, { status: 'reverted' });
      const subject = { programId, subjectId: importId };
      await clearAlerts(tx, job.actor.now, { ...subject, kind: 'unusual_week' });
      await record(tx, job.actor, 'import.reverted', subject);
      return { importId };
    });
  },
};
