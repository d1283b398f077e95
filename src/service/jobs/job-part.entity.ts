import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import type { Stored } from '../storage/stored-files.js';
import { Job } from './job.entity.js';

/** A piece of a running job, on offer to other workers. To lose one costs nothing but time. */
@Entity()
export class JobPart {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Job, { cascade: true }) jobId!: string;
  /** That of the attempt which offered it, and with which it ends. */
  @Column('uuid') lease!: string;
  @Column('text') kind!: string;
  @Column('jsonb') input!: Stored;
  @Nullable('jsonb') output!: Stored | null;
  /** Null until a helper takes it. Once this has passed, the job may take it back. */
  @Nullable('timestamptz') heldUntil!: Date | null;
}
