import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import type { Sending } from '../../engine/validity/outages.js';
import { Nullable, Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

/**
 * What one import said about one block of people in one period. Later revisions lie over earlier
 * ones, so to revert an import is to delete its blocks. Those beyond the program's
 * `historyRevision` have not landed.
 */
@Entity()
@Index('history_block_by_revision', ['programId', 'revision'])
export class HistoryBlock {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('integer') block!: number;
  @PrimaryColumn('integer') period!: number;
  @PrimaryColumn('integer') revision!: number;
  /** The kind of file, which decides what `packed` holds. */
  @Column('text', { default: 'history' }) source!: 'history' | 'listening' | 'calls';
  @Column('bytea') packed!: Buffer;
  /** Null unless a history gave some. */
  @Nullable('bytea') covariates!: Buffer | null;
}

/** One log's attempts for one block of people, kept if a change of zone would move any of its times. */
@Entity()
export class AttemptBlock {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('integer') revision!: number;
  @PrimaryColumn('integer') block!: number;
  @Column('bytea') packed!: Buffer;
}

@Entity()
export class PeriodSummary {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('integer') period!: number;
  /** How many people have a state. */
  @Column('integer', { default: 0 }) observed!: number;
  @Column('integer', { default: 0 }) stateSum!: number;
  @Column('integer', { default: 0 }) topState!: number;
  /** Null unless a listening log covers the period. */
  @Nullable('jsonb') sending!: Sending | null;
  /** Set once someone has said that its states are true, though it looks like an outage. */
  @Column('boolean', { default: false }) confirmed!: boolean;
  /** While this is set, the period's states count as missing. */
  @Nullable('text') voidReason!: string | null;
}
