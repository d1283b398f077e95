import { auditJob } from './audits/audit.job.js';
import { callListJob } from './call-lists/call-list.job.js';
import { scorePart } from './call-lists/score-part.js';
import { importJob } from './imports/import.job.js';
import { placeLogsJob } from './imports/place-logs.job.js';
import { revertJob } from './imports/revert.job.js';
import { JobKinds } from './jobs/job-kind.js';
import { healthCheckJob } from './model-health/health-check.job.js';
import { fitPart } from './models/fit-part.js';
import { trainingJob } from './models/training.job.js';
import { advisorsJob, badSeasonsJob } from './simulations/site-studies.jobs.js';
import { whatIfJob } from './simulations/what-if.job.js';
import { trialDraftJob, trialStartJob } from './trials/trial.jobs.js';
import { proposalJob } from './tunings/proposal.job.js';

export const JOB_KINDS = new JobKinds(
  [
    advisorsJob,
    auditJob,
    badSeasonsJob,
    callListJob,
    healthCheckJob,
    importJob,
    placeLogsJob,
    proposalJob,
    revertJob,
    trainingJob,
    trialDraftJob,
    trialStartJob,
    whatIfJob,
  ],
  [fitPart, scorePart],
);
