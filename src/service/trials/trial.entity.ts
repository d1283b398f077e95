import { Column, Entity, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Lottery } from '../../engine/evaluation/trials/assignment.js';
import type { Balance } from '../../engine/evaluation/trials/balance.js';
import type { Power } from '../../engine/evaluation/trials/power.js';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

export interface TrialArm {
  readonly name: string;
  /** Its part of the people, against the other arms' shares. */
  readonly share: number;
  /** Calls per period; 0 for none. */
  readonly budget: number;
  readonly planner: string;
  /** Absent in a trial from before planners had any. */
  readonly plannerOptions?: Readonly<Record<string, string | number>>;
  /** Null for whichever model is active when each list is made. */
  readonly modelId: string | null;
}

/** Fixed once the trial is drafted. */
export interface Design {
  readonly name: string;
  readonly arms: readonly TrialArm[];
  /** One arm's name. */
  readonly control: string;
  readonly periods: number;
  readonly stratifyBy: readonly string[];
  readonly seed: number;
  readonly effectPer100Calls: number | null;
}

@Entity()
@Index('trial_by_program', ['programId'])
export class Trial {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('jsonb') design!: Design;
  @Column('jsonb') power!: Power;
  /** As of the last time that anyone was assigned. */
  @Nullable('jsonb') balance!: Balance | null;
  /** The periods whose lists it makes. Null while it is a draft. */
  @Nullable('integer') firstPeriod!: number | null;
  @Nullable('integer') lastPeriod!: number | null;
  @Column('text') createdBy!: string;
  @Column('timestamptz') createdAt!: Date;
  @Nullable('timestamptz') startedAt!: Date | null;
  /** Set only if it was ended early. */
  @Nullable('timestamptz') endedAt!: Date | null;
}

export type StartedTrial = Trial & { readonly firstPeriod: number; readonly lastPeriod: number };

export function hasStarted(trial: Trial): trial is StartedTrial {
  return trial.firstPeriod !== null;
}

/** Apart from the trial, since it can be long and only jobs read it. */
@Entity()
export class TrialLottery {
  @Reference(() => Trial, { primary: true }) trialId!: string;
  @Column('jsonb') lottery!: Lottery;
}

/** Written once, and never changed. A foreign key would be checked for each of millions. */
@Entity()
@Index('trial_assignment_by_person', ['programId', 'person'])
export class TrialAssignment {
  @PrimaryColumn('uuid') trialId!: string;
  @PrimaryColumn('integer') person!: number;
  @Column('uuid') programId!: string;
  /** A position in the design's arms. */
  @Column('smallint') arm!: number;
  /** The period of the first list that it applied to. */
  @Column('integer') period!: number;
}
