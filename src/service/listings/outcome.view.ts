import {
  BooleanField,
  ChoiceField,
  DayField,
  IdField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { RESULTS } from './outcome.entity.js';
import type { Outcome, Result } from './outcome.entity.js';

export class OutcomeView {
  @IdField() id!: string;
  @IdField() entryId!: string;
  @ChoiceField(RESULTS) result!: Result;
  @TimeField() at!: Date;
  @TextField({ optional: true, nullable: true, about: 'Absent for analysts.' })
  note?: string | null;
  @DayField({ nullable: true }) callLaterOn!: string | null;
  @BooleanField() urgent!: boolean;
  @IdField({ nullable: true, about: 'Who made the call.' }) callerId!: string | null;
  @TextField({ optional: true, about: 'Absent for analysts.' }) recordedBy?: string;
  @TimeField() recordedAt!: Date;
}

export function outcomeView(outcome: Outcome, identities: boolean): Plain<OutcomeView> {
  const { id, entryId, result, at, note, callLaterOn, urgent, callerId } = outcome;
  const { recordedBy, recordedAt } = outcome;
  const view = { id, entryId, result, at, callLaterOn, urgent, callerId, recordedAt };
  return identities ? { ...view, note, recordedBy } : view;
}
