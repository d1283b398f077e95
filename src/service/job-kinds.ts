import { callListJob } from './call-lists/call-list.job.js';
import { importJob } from './imports/import.job.js';
import { revertJob } from './imports/revert.job.js';
import { JobKinds } from './jobs/job-kind.js';
import { trainingJob } from './models/training.job.js';

export const JOB_KINDS = new JobKinds([callListJob, importJob, revertJob, trainingJob]);
