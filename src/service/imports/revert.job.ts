import { InputError } from '../../engine/input-error.js';
import { record } from '../activity/record.js';
import { clearAlerts } from '../alerts/raise.js';
import { recheck } from '../callable/recheck.js';
import type { JobKind } from '../jobs/job-kind.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { clearIfNoneHeld } from '../statuses/settle-holds.js';
import { Import } from './import.entity.js';
import { sweepAll } from './importer.js';
import { IMPORTERS } from './importers.js';
import { objectionToUndoing } from './other-sites.js';
import { restoreReplaced } from './replaced.js';
import { stageUndoStops } from './undo-stops.js';

/** With a reason, it also undoes the import's stops, and so serves one that is already reverted. */
export const revertJob: JobKind<{ readonly importId: string; readonly reason?: string }> = {
  name: 'revert',
  lane: 'data',
  roles: ['coordinator'],
  async run(job, { importId, reason }) {
    const { db, programId, actor } = job;
    const program = await db.findOneByOrFail(Program, { id: programId });
    const upload = await db.findOneByOrFail(Import, { id: importId });
    const { kind, status, revision } = upload;
    const isApplied = status === 'applied' && revision !== null;
    if (!isApplied && !(status === 'reverted' && reason !== undefined)) {
      throw new InputError(`The import is ${status}, so there is nothing to revert.`);
    }
    // An import that was ahead of this job may have moved someone.
    const objection = await objectionToUndoing(db, actor, upload);
    if (objection) throw new InputError(objection);
    await sweepAll(job, program, IMPORTERS[kind]);
    const land = isApplied && (await IMPORTERS[kind].stageRevert(job, program, revision));
    const undoStops = reason !== undefined && (await stageUndoStops(job, upload, reason));
    return job.commit(async (tx) => {
      const locked = await lockProgram(tx, programId);
      const subject = { programId, subjectId: importId };
      if (land) {
        await clearAlerts(tx, actor.now, { ...subject, kind: 'unusual_week' });
        await land(tx, locked);
        await tx.update(Import, { id: importId }, { status: 'reverted' });
        await restoreReplaced(tx, actor, locked, upload);
        await clearIfNoneHeld(tx, actor, programId);
        await record(tx, actor, 'import.reverted', subject);
      }
      const stopsUndone = undoStops && (await undoStops(tx, locked));
      await recheck(tx, programId, actor.now);
      if (stopsUndone === false) return { importId };
      await record(tx, actor, 'import.stops_undone', {
        ...subject,
        details: { people: stopsUndone },
      });
      return { importId, stopsUndone };
    });
  },
};
