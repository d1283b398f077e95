import { portion } from '../../engine/contracts/learner.js';
import { categoryOf } from '../../engine/evaluation/groups.js';
import { proposeValue } from '../../engine/workflows/tuning.js';
import { unified } from '../../files/cohort/register.js';
import { record } from '../activity/record.js';
import { loadCohort } from '../cohorts/load-cohort.js';
import type { JobKind } from '../jobs/job-kind.js';
import { Program } from '../programs/program.entity.js';
import { asCarriedOut } from './lapses.js';
import { Tuning } from './tuning.entity.js';

const LOADED = 0.9;

export const proposalJob: JobKind<{ tuningId: string }> = {
  name: 'tuning-proposal',
  lane: 'compute',
  roles: ['analyst'],
  async run(job, { tuningId }) {
    const { db, programId } = job;
    const program = await db.findOneByOrFail(Program, { id: programId });
    const tuning = await db.findOneByOrFail(Tuning, { id: tuningId });
    const onProgress = portion(job.progress, 0, LOADED);
    const { cohort, sites } = await loadCohort(db, program, { onProgress });
    const site = categoryOf('site', unified(sites.map((name) => name ?? '')));
    const { rounds, lapses } = await asCarriedOut(db, program, tuning);
    const found = proposeValue(cohort, site, tuning.design.values, rounds);
    const proposal = { ...found, warnings: [...lapses, ...found.warnings] };

    return job.commit(async (tx) => {
      await tx.update(Tuning, { id: tuningId }, { proposal });
      const details = { value: proposal.value };
      await record(tx, job.actor, 'tuning.proposed', { programId, subjectId: tuningId, details });
      return { tuningId };
    });
  },
};
