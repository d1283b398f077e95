import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { Proposal, Round } from '../../engine/workflows/tuning.js';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

export interface TuningDesign {
  readonly name: string;
  /** Ascending. Only these are ever proposed, so leave out what would not be acceptable. */
  readonly values: readonly number[];
  /** If set, a value is this site's percentage of the budget. If null, staff carry it out. */
  readonly site: string | null;
  /** How long each value is tried. */
  readonly periods: number;
}

export interface ApprovedRound extends Round {
  /** What was proposed, which the analyst may have overruled. */
  readonly proposed: number;
  readonly approvedBy: string;
}

@Entity()
@Index('tuning_by_program', ['programId'])
export class Tuning {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('jsonb') design!: TuningDesign;
  /** Earliest first. */
  @Column('jsonb') rounds!: ApprovedRound[];
  /** The latest, which stays once it is approved. */
  @Nullable('jsonb') proposal!: Proposal | null;
  @Column('text') createdBy!: string;
  @Column('timestamptz') createdAt!: Date;
}

export function awaitsApproval({ proposal, rounds }: Tuning): boolean {
  return proposal?.round === rounds.length + 1;
}
