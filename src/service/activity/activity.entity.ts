import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Nullable } from '../platform/database/columns.js';

/** A trigger refuses every change to these rows, so they hold nothing that erasure must remove. */
@Entity()
@Index('activity_by_program', ['programId', 'serial'])
@Index('activity_by_person', ['programId', 'person'], { where: 'person IS NOT NULL' })
export class Activity {
  @PrimaryGeneratedColumn('increment', { type: 'bigint' }) serial!: number;
  @Column('timestamptz') at!: Date;
  @Nullable('uuid') actorId!: string | null;
  @Column('text') actor!: string;
  @Column('text') action!: string;
  @Nullable('uuid') programId!: string | null;
  @Nullable('uuid') subjectId!: string | null;
  @Nullable('integer') person!: number | null;
  @Column('jsonb') details!: object;
}
