import { Column, Entity, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { STATUSES } from '../../engine/cohort/people.js';
import type { Reason } from '../../engine/selection/reason.js';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';
import { CallList } from './call-list.entity.js';

/** Why an entry must not be called, besides any status but `active`. */
const OTHER_WITHDRAWALS = [
  ...(['removed', 'control_arm', 'displaced', 'promised_later', 'promise_ended'] as const),
  ...(['warming_up', 'cooling_down', 'resting', 'not_seen_lately'] as const),
];
export const WITHDRAWALS = [...STATUSES.filter((one) => one !== 'active'), ...OTHER_WITHDRAWALS];
export type Withdrawal = (typeof WITHDRAWALS)[number];

@Entity()
@Index('entry_once', ['callListId', 'person'], { unique: true })
@Index('entry_by_rank', ['callListId', 'rank'], { unique: true })
@Index('entry_by_caller', ['callerId', 'callListId', 'rank'])
@Index('entry_by_person', ['programId', 'person'])
export class Entry {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => CallList, { cascade: true }) callListId!: string;
  @Column('uuid') programId!: string;
  @Column('integer') period!: number;
  @Column('integer') person!: number;
  @Column('integer') rank!: number;
  @Column('smallint') action!: number;
  /** The score that was ranked; null for someone added after the draw. */
  @Nullable('double precision') index!: number | null;
  @Column('double precision') propensity!: number;
  @Column('jsonb') reason!: Reason;
  /** The periods just before the list's, oldest first; null where not observed. */
  @Column('jsonb') recentStates!: readonly (number | null)[];
  @Nullable('uuid') callerId!: string | null;
  /** Their phones may have been offline, and may yet send an outcome. */
  @Column('uuid', { array: true, default: [] }) formerCallerIds!: string[];
  /** The promise or the request that it serves. */
  @Nullable('uuid') claimId!: string | null;
  /** It still counts as listed. */
  @Nullable('text') withdrawnFor!: Withdrawal | null;
}

/** A coordinator's wish that someone be listed. */
@Entity()
@Index('call_request_by_person', ['programId', 'person'])
export class CallRequest {
  @PrimaryColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('integer') person!: number;
  /** The period that it is for, or whose list met it; null while it waits for the next list. */
  @Nullable('integer') period!: number | null;
  @Nullable('uuid') callerId!: string | null;
  @Column('text') createdBy!: string;
  @Column('timestamptz') createdAt!: Date;
}
