import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

/** What every kind of simulation finds, besides its own figures. */
export interface Findings {
  /** In plain words. */
  readonly verdict: string;
  readonly warnings: readonly string[];
}

/** Never changed once it is made. It names no beneficiary, and changes nothing in the program. */
@Entity()
@Index('simulation_by_program', ['programId'])
export class Simulation {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  /** The name of the job that made it. */
  @Column('text') kind!: string;
  /** The model that was active. */
  @Nullable('uuid') modelId!: string | null;
  @Column('json') figures!: Findings;
  @Column('text') createdBy!: string;
  @Column('timestamptz') createdAt!: Date;
}
