import { ERROR_RATE, meanInterval, withInterval } from '../../numeric/intervals.js';
import { MIN_EVIDENCE } from '../../evaluation/log.js';
import type { Levels } from './levels.js';

/** What a feature knows that nothing written down beforehand could. */
export const KNOWLEDGE = ['draw', 'calls', 'states', 'results'] as const;
export type Knowledge = (typeof KNOWLEDGE)[number];

/** One test of a feature, prepared once for a history. */
export interface Probe {
  readonly knowledge: Knowledge;
  /** `errorRate` is the chance of a false alarm that this one test may run. */
  finds(levels: Levels, errorRate: number): boolean;
}

/** Whether independent values show that their mean is above 0. */
export function shownPositive(values: Float64Array, errorRate: number): boolean {
  if (values.length < MIN_EVIDENCE) return false;
  const { estimate, standardError } = meanInterval(values);
  const among = ERROR_RATE / (2 * errorRate);
  return withInterval(estimate, standardError, values.length - 1, among).low > 0;
}
