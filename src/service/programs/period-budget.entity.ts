import { Column, Entity, PrimaryColumn } from 'typeorm';
import { Reference } from '../platform/database/columns.js';
import { Program } from './program.entity.js';
import type { SiteBudget } from './settings.js';

/** Takes the place of the program's budget for one period. A budget of 0 skips the period. */
@Entity()
export class PeriodBudget {
  @Reference(() => Program, { primary: true }) programId!: string;
  @PrimaryColumn('integer') period!: number;
  @Column('integer') budget!: number;
  @Column('jsonb') siteBudgets!: readonly SiteBudget[];
}
