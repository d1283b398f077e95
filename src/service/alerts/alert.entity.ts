import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

export const ALERT_KINDS = [
  'urgent_outcome',
  'stop_disputed',
  'withdrawn_after_export',
  'added_after_export',
  'unusual_week',
  'stale_data',
  'run_failed',
  'model_held_back',
  'retraining_due',
  'setting_to_try',
  'no_caller',
  'people_held',
  'calls_harm',
  'clock_in_doubt',
  'list_by_wrong_clock',
] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

@Entity()
@Index('alert_once', ['programId', 'kind', 'cause'], { unique: true })
@Index('alert_to_deliver', ['deliverAt'], { where: 'deliver_at IS NOT NULL' })
export class Alert {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('text') kind!: AlertKind;
  /** What set it off, such as a period or a job's id. One cause raises one alert. */
  @Column('text') cause!: string;
  @Column('boolean') urgent!: boolean;
  /** It goes to the webhook, and so never holds a name, a phone, a note or a beneficiary's id. */
  @Column('text') message!: string;
  @Nullable('integer') person!: number | null;
  /** Whose sheets it concerns. Staff are shown their names, which the webhook is not sent. */
  @Column('uuid', { array: true, default: [] }) callerIds!: string[];
  @Nullable('uuid') subjectId!: string | null;
  @Column('timestamptz') raisedAt!: Date;
  @Nullable('timestamptz') closedAt!: Date | null;
  @Nullable('text') closedBy!: string | null;
  /** When next to try the webhook; null if there is nothing to send. */
  @Nullable('timestamptz') deliverAt!: Date | null;
  @Column('integer', { default: 0 }) deliveryAttempts!: number;
  @Nullable('timestamptz') deliveredAt!: Date | null;
}
