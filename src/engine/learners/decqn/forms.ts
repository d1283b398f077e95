import { bestActions } from '../../cooperative/budgeted-actions.js';
import type { Limits } from '../../cooperative/environment.js';
import { sum } from '../../numeric/statistics.js';
import type { Heads } from './heads.js';

/** Taken off the index of a call that is barred, so that it is made only if the budget is left over. */
const BARRED = 1000;

/** What sets one form of DecQN apart from the others. */
export interface Form {
  /** Each person's chance of a call in the backup's next period, within that period's budget. */
  nextCalls(heads: Heads, limits: Limits): ArrayLike<number>;
  /** What people are ranked by. */
  indices(heads: Heads): Float64Array;
  /** The weight of CQL's penalty. */
  readonly caution: number;
}

function bestCalls(gap: Float64Array, limits: Limits): Uint8Array {
  const utilities = new Float64Array(2 * gap.length);
  gap.forEach((worth, person) => (utilities[2 * person + 1] = worth));
  return bestActions(utilities, limits);
}

/** The budget goes to the largest gaps, in the backup and on the list. */
export function greedy(caution = 0): Form {
  return {
    nextCalls: ({ gap }, limits) => bestCalls(gap, limits),
    indices: ({ gap }) => gap,
    caution,
  };
}

/** As `greedy`, among those whose odds of a logged call are at least `threshold` of the usual. */
export function constrained(threshold: number): Form {
  const indices = ({ gap, favour }: Heads): Float64Array =>
    gap.map((worth, person) => (Math.exp(favour[person]) < threshold ? worth - BARRED : worth));
  return { nextCalls: (heads, limits) => bestCalls(indices(heads), limits), indices, caution: 0 };
}

/**
 * Backs up an expectile of the utilities under the logged policy; at a half, their mean. Between two
 * actions it has a closed form: their mean, with the better one's chance weighted by `expectile` and
 * the other's by the rest. Where that would call more than the budget allows, all chances shrink.
 */
export function inSample(expectile: number, imitation: number): Form {
  return {
    nextCalls({ gap, chance }, { budget }) {
      const calls = chance.map((logged, person) => {
        const weight = gap[person] > 0 ? expectile : 1 - expectile;
        return (weight * logged) / (weight * logged + (1 - weight) * (1 - logged));
      });
      const total = sum(calls);
      return total > budget ? calls.map((call) => (call * budget) / total) : calls;
    },
    indices: ({ gap, favour }) => gap.map((worth, person) => worth + imitation * favour[person]),
    caution: 0,
  };
}

/** Each person's own value from the next period on. */
export function nextValues(form: Form, heads: Heads, limits: Limits): Float64Array {
  const { level, gap, chance } = heads;
  const calls = form.nextCalls(heads, limits);
  return level.map((value, person) => value + (calls[person] - chance[person]) * gap[person]);
}
