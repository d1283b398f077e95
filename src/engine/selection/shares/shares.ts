import type { Turn } from '../rota/rota.js';

export const SPLITS = ['most-good', 'worst-off-first'] as const;
export type Split = (typeof SPLITS)[number];

/** The least and the most of a period's budget that a group gets. Promised calls count. */
export interface Limits {
  readonly floor: number;
  readonly cap: number;
}

export interface Group extends Limits {
  readonly name: string;
}

/** For people who can be listed only in a period when a team comes by. */
export interface Rota {
  /** Each person's site, as the turns number them; −1 for someone who needs no route. */
  readonly site: Int32Array;
  readonly turns: readonly Turn[];
}

/** How a period's budget is divided. */
export interface FairShares {
  readonly groups: readonly Group[];
  /** Each person's position in `groups`. */
  readonly group: Int32Array;
  /** Who gets the calls that the floors and the longest wait leave. */
  readonly split: Split;
  /** The most periods from one listing of an eligible person to the next. */
  readonly longestWait?: number;
  readonly rota?: Rota;
}
