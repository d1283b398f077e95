import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Training } from '../models/training.job.js';
import { Nullable, Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

export const SCHEDULE_KINDS = ['list', 'retraining'] as const;
export type ScheduleKind = (typeof SCHEDULE_KINDS)[number];

@Entity()
export class Schedule {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('text') kind!: ScheduleKind;
  /** From 1 for Monday, and "HH:MM", in the program's time zone. */
  @Column('integer') weekday!: number;
  @Column('text') time!: string;
  @Column('integer') everyWeeks!: number;
  /** How long a run waits for last week's states. */
  @Column('integer') waitHours!: number;
  @Column('jsonb') training!: Training;
  /** The week of the next run. An instant would go wrong if the time zone were changed. */
  @Column('integer') nextWeek!: number;
  @Nullable('uuid') lastJobId!: string | null;
}
