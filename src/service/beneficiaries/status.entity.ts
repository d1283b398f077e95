import { Column, Entity, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Status } from '../../engine/cohort/people.js';
import { Nullable, Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

export const STATUS_SOURCES = ['file', 'outcome', 'hand', 'restore', 'undo'] as const;

/**
 * A status that overrides the files'. Being apart from them, it outlives any import or revert.
 * The table keeps its name, since other releases read it to carry stops through a restore.
 */
@Entity('hold')
export class StatusOverride {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('integer') person!: number;
  @Column('text') status!: Status;
  /** The outcome or import that set it. */
  @Nullable('uuid') sourceId!: string | null;
  /** The override that an outcome's suspension covers, and that its correction brings back. */
  @Nullable('text') statusBefore!: Status | null;
}

@Entity()
@Index('status_change_by_person', ['programId', 'person'])
export class StatusChange {
  @PrimaryGeneratedColumn() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('integer') person!: number;
  @Column('text') status!: Status;
  @Column('text') source!: (typeof STATUS_SOURCES)[number];
  @Nullable('text') reason!: string | null;
  @Column('text') changedBy!: string;
  @Column('timestamptz') at!: Date;
}
