import { IdField, MapField, TextField, TimeField } from '../platform/http/fields.js';
import { PageQuery } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import type { Activity } from './activity.entity.js';

export class ActivityQuery extends PageQuery {
  @IdField({ optional: true }) programId?: string;
  @IdField({ optional: true }) actorId?: string;
  @TextField({ optional: true, about: 'Such as "session.created", or "session" for all its kind.' })
  action?: string;
  @TimeField({ optional: true }) from?: string;
  @TimeField({ optional: true }) until?: string;
}

export class ActivityView {
  @TextField() id!: string;
  @TimeField() at!: Date;
  @IdField({ nullable: true }) actorId!: string | null;
  @TextField() actor!: string;
  @TextField() action!: string;
  @IdField({ nullable: true }) programId!: string | null;
  @IdField({ nullable: true }) subjectId!: string | null;
  @TextField({ nullable: true }) beneficiaryId!: string | null;
  @MapField(null) details!: object;
}

export function activityView(
  row: Activity & { beneficiaryId: string | null },
): Plain<ActivityView> {
  const { serial, at, actorId, actor, action, programId, subjectId, beneficiaryId, details } = row;
  const id = String(serial);
  return { id, at, actorId, actor, action, programId, subjectId, beneficiaryId, details };
}
