import { Column, Entity, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { Nullable, Reference, Serial } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';
import type { Settings } from '../programs/settings.js';

export const LIST_STATUSES = ['draft', 'published', 'replaced', 'cancelled'] as const;
export type ListStatus = (typeof LIST_STATUSES)[number];

@Entity()
@Index('call_list_by_program', ['programId', 'period'])
@Index('call_list_once', ['programId', 'period', 'status'], {
  unique: true,
  where: `status IN ('draft', 'published')`,
})
export class CallList {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Serial() serial!: number;
  @Reference(() => Program) programId!: string;
  @Column('integer') period!: number;
  /** A list is `unfinished`, and invisible, while its job is still writing it. */
  @Column('text') status!: ListStatus | 'unfinished';
  /** Whether its listings are history: once published, unless replaced or cancelled unworked. */
  @Column('boolean', { default: false }) counts!: boolean;
  @Nullable('uuid') modelId!: string | null;
  /** The planner that made it, which is `random` where the program's own could not. */
  @Column('text') planner!: string;
  /** The program's at the time, with the period's own budget. */
  @Column('jsonb') settings!: Settings;
  @Column('integer') stateCount!: number;
  /** The last period whose states it could use. */
  @Nullable('integer') dataThrough!: number | null;
  /** The sum of the program's two revisions at the draw. Any import that lands raises it. */
  @Nullable('integer') revision!: number | null;
  /** A rank is a row's number on paper, so none is given twice, even after an erasure. */
  @Column('integer', { default: 0 }) lastRank!: number;
  @Column('jsonb') warnings!: readonly string[];
  /** How many people had each standing. */
  @Column('jsonb') standings!: Readonly<Record<string, number>>;
  @Column('text') createdBy!: string;
  @Column('timestamptz') createdAt!: Date;
  @Nullable('timestamptz') publishedAt!: Date | null;
  /** When names and phones first left on paper or in a file. */
  @Nullable('timestamptz') exportedAt!: Date | null;
}

/** Everyone's part in one draw, listed or not, for one block of people. */
@Entity()
export class DrawBlock {
  @Reference(() => CallList, { primary: true, cascade: true }) callListId!: string;
  @PrimaryColumn('integer') block!: number;
  @Column('bytea') packed!: Buffer;
}
