import { dot } from '../../numeric/linear.js';
import { sum } from '../../numeric/statistics.js';
import { countsOf } from '../../evaluation/groups.js';
import { centredBy, totalsBy } from './levels.js';
import type { Levels } from './levels.js';
import { shownPositive } from './probe.js';
import type { Probe } from './probe.js';

/** No feature from before explains this share of what is left to chance in one step. */
const NEARLY_ALL = 0.9;

/** One step for each of some people. */
export interface Steps {
  readonly person: Int32Array;
  /** What was known before it, such as the state and the action, as a code from 0. */
  readonly setting: Int32Array;
  readonly outcome: Float64Array;
}

export interface StepTest {
  readonly knowledge: Probe['knowledge'];
  readonly steps: Steps;
  /** An earlier step of the same people, and how much more of the later a feature must explain. */
  readonly earlier?: { readonly steps: Steps; readonly margin: number };
  /** Whether to explain nearly all of a step is enough, whatever is explained of the earlier. */
  readonly certaintyConvicts: boolean;
}

/**
 * Each chosen person's part in the share of the residual variance that a feature explains. Each is
 * predicted from the others of their level and setting, so a feature of many levels gains nothing.
 */
function explained(steps: Steps, chosen: Int32Array, { codes, count }: Levels): Float64Array {
  const setting = chosen.map((i) => steps.setting[i]);
  const settings = setting.reduce((a, b) => Math.max(a, b), 0) + 1;
  const outcome = new Float64Array(chosen.length).map((_, k) => steps.outcome[chosen[k]]);
  const residuals = centredBy(setting, settings, outcome);
  const variance = dot(residuals, residuals);
  const cells = chosen.map((i, k) => codes[steps.person[i]] * settings + setting[k]);
  const size = (count + 1) * settings;
  const [totals, counts] = [totalsBy(cells, size, residuals), countsOf(cells, size)];
  return residuals.map((residual, k) => {
    const guess = (totals[cells[k]] - residual) / counts[cells[k]];
    return (residual ** 2 - (residual - guess) ** 2) / variance;
  });
}

/**
 * A feature from before may say how likely a step is, and says about as much of one step as of
 * another. It cannot say how the step fell out. One that does has recorded it.
 */
export function stepProbe({ knowledge, steps, earlier, certaintyConvicts }: StepTest): Probe {
  const everyone = Int32Array.from(steps.person.keys());
  const findsAmong = (chosen: Int32Array, levels: Levels, errorRate: number): boolean => {
    const parts = explained(steps, chosen, levels);
    const share = sum(parts);
    if (certaintyConvicts && share >= NEARLY_ALL) return shownPositive(parts, errorRate);
    if (!earlier || !(share >= earlier.margin)) return false;
    const before = explained(earlier.steps, chosen, levels);
    const gains = parts.map((part, k) => part - before[k]);
    return sum(gains) >= earlier.margin && shownPositive(gains, errorRate);
  };
  return {
    knowledge,
    finds(levels, errorRate) {
      // Blanks may mark the outcome, or only dilute the cells that do.
      const filled = everyone.filter((i) => levels.codes[steps.person[i]] < levels.count);
      const choices = filled.length < everyone.length ? [everyone, filled] : [everyone];
      return choices.some((chosen) => findsAmong(chosen, levels, errorRate / choices.length));
    },
  };
}
