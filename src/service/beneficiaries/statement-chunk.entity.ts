import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { Nullable, Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

/**
 * What one import said about some people, kept so that a revert can replay the others. It also
 * marks the versions written with it, until they have been undone or their forerunners removed.
 */
@Entity()
@Index('statement_chunk_unswept', ['programId'], { where: 'NOT swept' })
export class StatementChunk {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('integer') revision!: number;
  @PrimaryColumn('integer') position!: number;
  @Column('integer', { array: true }) people!: number[];
  /** A profile for each of `people`, as gzipped JSON. Null for a revert, or once reverted. */
  @Nullable('bytea') packed!: Buffer | null;
  @Column('boolean', { default: false }) swept!: boolean;
}
