import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Nullable, Serial } from '../platform/database/columns.js';

/** What a restore did besides loading the backup. */
export interface RestoreReport {
  readonly safetyCopy: string | null;
  readonly oldDatabaseRead: boolean;
  readonly stopsReapplied: number;
  readonly statusesReapplied: number;
  readonly erasuresReapplied: number;
  readonly accountsCarriedOver: number;
  readonly accountsDeactivated: number;
  readonly jobsCancelled: number;
  readonly warnings: readonly string[];
}

/** Lists are paused for as long as any restore is unconfirmed. */
@Entity()
export class Restore {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Column('timestamptz') backupTakenAt!: Date;
  @Column('timestamptz') restoredAt!: Date;
  @Column('jsonb') report!: RestoreReport;
  @Nullable('timestamptz') confirmedAt!: Date | null;
  @Nullable('text') confirmedBy!: string | null;
}
