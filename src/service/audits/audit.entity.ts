import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { Coverage } from '../../engine/workflows/audit.js';
import type { Verdict } from '../../engine/workflows/audit/verdict.js';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

/** Never changed, whatever is later imported, corrected or erased. It names no beneficiary. */
@Entity()
@Index('audit_by_program', ['programId'])
export class Audit {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('text') title!: string;
  @Nullable('uuid') trialId!: string | null;
  /** The canonical spellings of the sites that it covers; empty for all. */
  @Column('text', { array: true }) siteKeys!: string[];
  @Column('jsonb') coverage!: Coverage;
  @Column('jsonb') verdict!: Verdict;
  @Column('text') createdBy!: string;
  /** When its data were read. */
  @Column('timestamptz') createdAt!: Date;
}

/** Kept as text, so that a later release serves the very bytes that an analyst was given. */
@Entity()
export class AuditDocument {
  @Reference(() => Audit, { primary: true }) auditId!: string;
  @Column('text') figures!: string;
  @Column('text') page!: string;
}
