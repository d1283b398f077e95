import { Column, Entity } from 'typeorm';
import type { SharesReport } from '../../engine/selection/shares/report.js';
import type { Split } from '../../engine/selection/shares/shares.js';
import { CallList } from '../listings/call-list.entity.js';
import { Reference } from '../platform/database/columns.js';
import { Program } from '../programs/program.entity.js';

export interface ShareRules {
  /** `site`, or another column of the register. */
  readonly groupBy: string;
  readonly split: Split;
  /** For each group that has none of its own. */
  readonly floor: number;
  readonly cap: number | null;
  readonly groups: readonly {
    readonly name: string;
    readonly floor?: number;
    readonly cap?: number;
  }[];
  readonly longestWait: number | null;
  readonly routes: readonly { readonly name: string; readonly sites: readonly string[] }[];
  /** How many of the routes are travelled in a period. */
  readonly teams: number;
}

/** These change no list. */
export const DEFAULT_SHARE_RULES: ShareRules = {
  groupBy: 'site',
  split: 'most-good',
  floor: 0,
  cap: null,
  groups: [],
  longestWait: null,
  routes: [],
  teams: 1,
};

/** A route or a site, with its chance of a visit in a period, and whether it has one in this. */
export interface Visit {
  readonly name: string;
  readonly chance: number;
  readonly visited: boolean;
}

export interface KeptReport extends Pick<SharesReport, 'total' | 'groups'> {
  /** Whether held-out data showed that calls help. */
  readonly callsHelp: boolean;
  readonly routes: readonly Visit[];
  readonly sites: readonly (Visit & { readonly need: number })[];
}

@Entity()
export class ProgramShares {
  @Reference(() => Program, { primary: true }) programId!: string;
  @Column('jsonb') rules!: ShareRules;
}

/** The rules under which a list was drawn, and what they did. It holds only totals. */
@Entity()
export class ListShares {
  @Reference(() => CallList, { primary: true, cascade: true }) callListId!: string;
  @Column('jsonb') rules!: ShareRules;
  @Column('jsonb') report!: KeptReport;
}
