import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { TrainingReport } from '../../engine/workflows/trained-model.js';
import { Nullable, Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';
import { StoredFile } from '../storage/stored-file.entity.js';

@Entity()
@Index('model_version_once', ['programId', 'version'], { unique: true })
export class ModelVersion {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Reference(() => Program) programId!: string;
  /** Counts from 1 in each program. */
  @Column('integer') version!: number;
  @Column('jsonb') report!: TrainingReport;
  /** The saved model, in the form that the command line reads and writes. */
  @Reference(() => StoredFile) fileId!: string;
  @Column('integer') size!: number;
  @Column('text') createdBy!: string;
  @Column('timestamptz') createdAt!: Date;
  /** When it last became the active model. */
  @Nullable('timestamptz') activatedAt!: Date | null;
}
