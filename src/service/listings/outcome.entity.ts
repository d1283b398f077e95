import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Entry } from './entry.entity.js';

export const RESULTS = [
  'reached',
  'no_answer',
  'call_later',
  'wrong_number',
  'moved',
  'opted_out',
  'bereaved',
  'deceased',
] as const;
export type Result = (typeof RESULTS)[number];

/**
 * It belongs to a person and a period rather than to one list, and so survives that list's
 * replacement. A correction is a new outcome: the one with the latest `at` stands.
 */
@Entity()
@Index('outcome_by_person', ['programId', 'person', 'period'])
@Index('outcome_by_period', ['programId', 'period'])
@Index('outcome_by_entry', ['entryId'])
@Index('outcome_call_later', ['programId', 'callLaterOn'], { where: 'call_later_on IS NOT NULL' })
@Index('outcome_promised_by', ['callerId', 'callLaterOn'], { where: 'call_later_on IS NOT NULL' })
export class Outcome {
  @PrimaryColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Entry) entryId!: string;
  @Column('uuid') programId!: string;
  @Column('integer') period!: number;
  @Column('integer') person!: number;
  @Column('text') result!: Result;
  @Column('timestamptz') at!: Date;
  @Nullable('text') note!: string | null;
  @Nullable('date') callLaterOn!: string | null;
  @Column('boolean') urgent!: boolean;
  /** Who made the call, which is not who recorded it if it was entered from paper. */
  @Nullable('uuid') callerId!: string | null;
  @Column('text') recordedBy!: string;
  @Column('timestamptz') recordedAt!: Date;
}
