import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import type { Status } from '../../engine/cohort/people.js';
import { Nullable, Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

/** The `until` of a version that nothing has replaced. */
export const STILL_CURRENT = 2 ** 31 - 1;

/**
 * One version of what the program's files say about a person. It is visible while the program's
 * `peopleRevision` is from `since` up to `until`, so an import can be written in many short
 * transactions and still land in one step. A foreign key would be checked for each of millions.
 */
@Entity()
@Index('beneficiary_by_id', ['programId', 'id'])
@Index('beneficiary_by_alias', ['programId', 'alias'], { where: 'alias IS NOT NULL' })
@Index('beneficiary_by_phone', ['phone'])
@Index('beneficiary_beyond_ascii', ['programId'], { where: 'octet_length(id) > length(id)' })
export class Beneficiary {
  @PrimaryColumn('uuid') programId!: string;
  /** Counts from 0 in each program and is never reused. Everything else refers to a person by it. */
  @PrimaryColumn('integer') person!: number;
  @PrimaryColumn('integer') since!: number;
  @Column('integer', { default: STILL_CURRENT }) until!: number;
  /** The file's own id; null once erased. */
  @Column({ type: 'text', nullable: true, collation: 'C' }) id!: string | null;
  /** Where the id is a phone, what stands for it before those who may not see phones. */
  @Nullable('text') alias!: string | null;
  /** False once erased, or once every import that named them has been reverted. */
  @Column('boolean') present!: boolean;
  @Nullable('text') name!: string | null;
  @Nullable('text') phone!: string | null;
  @Nullable('text') site!: string | null;
  @Nullable('text') siteKey!: string | null;
  @Nullable('text') worker!: string | null;
  @Nullable('text') trialArm!: string | null;
  @Nullable('text') fileStatus!: Status | null;
  /** Each is an ISO date, or an integer period. */
  @Nullable('text') enrolledOn!: string | null;
  @Nullable('text') endsOn!: string | null;
  /** Cells as text. They are typed when a cohort is built, just as the command line types them. */
  @Column('jsonb') features!: Readonly<Record<string, string>>;
}

/** All that remains of an erased person: enough to know their id again, and not to read it. */
@Entity()
export class Erasure {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('text') fingerprint!: string;
  /** Whether the embedded database's files have since been rewritten without them. */
  @Column('boolean', { default: false }) scrubbed!: boolean;
}
