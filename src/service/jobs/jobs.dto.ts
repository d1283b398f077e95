import {
  ChoiceField,
  IdField,
  MapField,
  NumberField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import { PageQuery } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { JOB_STATUSES } from './job.entity.js';
import type { Job, JobStatus } from './job.entity.js';

export class AcceptedJob {
  @IdField() jobId!: string;
}

export class JobQuery extends PageQuery {
  @IdField({ optional: true }) programId?: string;
  @TextField({ optional: true }) kind?: string;
  @IdField({
    optional: true,
    about: 'Only those whose order names this, such as a tuning or a trial.',
  })
  subjectId?: string;
  @ChoiceField(JOB_STATUSES, { optional: true }) status?: JobStatus;
}

export class JobView {
  @IdField() id!: string;
  @IdField() programId!: string;
  @TextField({ about: 'Such as import, revert, training or call-list.' }) kind!: string;
  @ChoiceField(JOB_STATUSES) status!: JobStatus;
  @NumberField({ min: 0, max: 1 }) progress!: number;
  @TextField({ nullable: true }) stage!: string | null;
  @MapField(null, { nullable: true, about: 'Holds importId, modelId or callListId, by kind.' })
  result!: object | null;
  @TextField({ nullable: true }) error!: string | null;
  @TextField({ list: true, about: 'Why each earlier attempt ended.' }) setbacks!: readonly string[];
  @TextField() createdBy!: string;
  @TimeField() createdAt!: Date;
  @TimeField({ nullable: true }) startedAt!: Date | null;
  @TimeField({ nullable: true }) endedAt!: Date | null;
}

export function jobView(job: Job): Plain<JobView> {
  const { id, programId, kind, status, progress, stage, result, error, setbacks } = job;
  const { actor, createdAt, startedAt, endedAt } = job;
  const history = { setbacks, createdBy: actor.name, createdAt, startedAt, endedAt };
  return { id, programId, kind, status, progress, stage, result, error, ...history };
}
