import {
  BooleanField,
  ChoiceField,
  IdField,
  TextField,
  TimeField,
  UrlField,
} from '../platform/http/fields.js';
import { PageQuery } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { ALERT_KINDS } from './alert.entity.js';
import type { Alert, AlertKind } from './alert.entity.js';

export class AlertQuery extends PageQuery {
  @ChoiceField(['open', 'closed', 'all'], { optional: true, about: 'Open ones by default.' })
  status: 'open' | 'closed' | 'all' = 'open';
}

export class AlertView {
  @IdField() id!: string;
  @ChoiceField(ALERT_KINDS) kind!: AlertKind;
  @BooleanField() urgent!: boolean;
  @TextField() message!: string;
  @TextField({ nullable: true }) beneficiaryId!: string | null;
  @IdField({ nullable: true, about: 'The outcome, list, import, job or model concerned.' })
  subjectId!: string | null;
  @TimeField() raisedAt!: Date;
  @TimeField({ nullable: true }) closedAt!: Date | null;
  @TextField({ nullable: true }) closedBy!: string | null;
  @TimeField({ nullable: true, about: 'When the webhook took it.' }) deliveredAt!: Date | null;
}

export type AlertRow = Alert & {
  readonly beneficiaryId: string | null;
  readonly callers: readonly string[];
};

function messageOf({ message, callers }: AlertRow): string {
  if (callers.length === 0) return message;
  const [caller, ...earlier] = callers;
  const before = earlier.length > 0 ? `, and before that ${earlier.join(', ')}` : '';
  return `${message} The caller is ${caller}${before}.`;
}

export function alertView(row: AlertRow): Plain<AlertView> {
  const { id, kind, urgent, beneficiaryId, subjectId } = row;
  const { raisedAt, closedAt, closedBy, deliveredAt } = row;
  const times = { raisedAt, closedAt, closedBy, deliveredAt };
  return { id, kind, urgent, message: messageOf(row), beneficiaryId, subjectId, ...times };
}

export class Webhook {
  @UrlField(['https', 'http'], { nullable: true }) url!: string | null;
}

export class NewWebhookView extends Webhook {
  @TextField({ nullable: true, about: 'Signs each delivery. It is shown only this once.' })
  secret!: string | null;
}
