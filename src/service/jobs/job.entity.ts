import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor, Role } from '../access/principal.js';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

export const JOB_STATUSES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;
export type JobStatus = (typeof JOB_STATUSES)[number];

/**
 * A program's `data` jobs run one at a time, in order. A `compute` job waits for the data jobs
 * before it and holds up nothing. Each lane has its own threads, so no list waits for a training.
 */
export const LANES = ['data', 'compute'] as const;
export type Lane = (typeof LANES)[number];

@Entity()
@Index('job_by_program', ['programId', 'serial'])
@Index('job_unfinished', ['programId', 'serial'], { where: 'ended_at IS NULL' })
export class Job {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('text') kind!: string;
  @Column('text') lane!: Lane;
  /** Who may see and cancel it, besides admins. */
  @Column('text', { array: true }) roles!: readonly Role[];
  /** Never a name or a phone. */
  @Column('jsonb') payload!: object;
  @Column('jsonb') actor!: Omit<Actor, 'now'>;
  @Column('text') status!: JobStatus;
  @Column('real', { default: 0 }) progress!: number;
  @Nullable('text') stage!: string | null;
  @Nullable('jsonb') result!: object | null;
  @Nullable('text') error!: string | null;
  /** Why each earlier attempt ended. */
  @Column('jsonb', { default: [] }) setbacks!: readonly string[];
  /** New for each attempt. Only its holder can write on the job's behalf. */
  @Nullable('uuid') lease!: string | null;
  /** By the database's clock: when a running job's lease lapses, or a queued one may start. */
  @Column('timestamptz', { default: () => 'now()' }) heldUntil!: Date;
  @Column('timestamptz') createdAt!: Date;
  @Nullable('timestamptz') startedAt!: Date | null;
  @Nullable('timestamptz') endedAt!: Date | null;
}
