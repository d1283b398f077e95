import { Column, Entity } from 'typeorm';
import { User } from '../auth/user.entity.js';
import { Nullable, Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';
import { CallList } from './call-list.entity.js';

export interface CallerRules {
  /** Whether people keep the caller whom they had last time. */
  readonly keepCallers: boolean;
  /** How much heavier than under an even deal that may make the heaviest load. */
  readonly slack: number;
  /** The column of the register that holds each person's language. */
  readonly languageColumn: string | null;
}

export const DEFAULT_CALLER_RULES: CallerRules = {
  keepCallers: false,
  slack: 0.1,
  languageColumn: null,
};

/** People whom no caller suits. Without a language, it is their site that has no caller. */
export interface Gap {
  readonly site: string | null;
  readonly language: string | null;
  readonly people: number;
}

@Entity()
export class ProgramCallers {
  @Reference(() => Program, { primary: true }) programId!: string;
  @Column('jsonb') rules!: CallerRules;
}

/** How one list is shared out. */
@Entity()
export class ListCallers {
  @Reference(() => CallList, { primary: true, cascade: true }) callListId!: string;
  /** The program's when the list was made, or last dealt again; null if it had set none. */
  @Nullable('jsonb') rules!: CallerRules | null;
  /** The longest window, in periods, for which a team was last planned. */
  @Nullable('integer') plannedAhead!: number | null;
  /** Each has a warning among the list's own. */
  @Column('jsonb') gaps!: readonly Gap[];
  /** The gaps of which an alert has told. */
  @Column('jsonb') announced!: readonly Gap[];
}

/** What a program knows of a caller, besides their account. */
@Entity()
export class CallerProfile {
  @Reference(() => Program, { primary: true }) programId!: string;
  @Reference(() => User, { primary: true }) callerId!: string;
  /** Empty for any language. */
  @Column('text', { array: true }) languages!: string[];
  /** The first and last periods of an absence. One with no last goes on until it is ended. */
  @Nullable('integer') awayFrom!: number | null;
  @Nullable('integer') awayUntil!: number | null;
}
