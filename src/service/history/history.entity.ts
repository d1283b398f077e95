import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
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

@Entity()
export class PeriodSummary {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('integer') period!: number;
  /** How many people have a state. */
  @Column('integer', { default: 0 }) observed!: number;
  @Column('integer', { default: 0 }) stateSum!: number;
  @Column('integer', { default: 0 }) topState!: number;
  /** While this is set, the period's states count as missing. */
  @Nullable('text') voidReason!: string | null;
}
