import type { Estimate } from '../../numeric/statistics.js';
import { figure, interval } from '../audit/words.js';

/** What one planner gives with one budget. */
export interface Level {
  readonly budget: number;
  /** The mean reward over people and periods. */
  readonly engagement: Estimate;
  /** How many more people are engaged in a period than with no calls. */
  readonly gain: Estimate;
  /** The same, against the usual budget. Absent for that one, and if none was given. */
  readonly overUsual?: Estimate;
}

export interface Curve {
  readonly planner: string;
  /** Those asked for, by rising budget. `step` is the gain against the one before. */
  readonly points: readonly (Level & { readonly step: Estimate })[];
  /** Simulated whether or not it was asked for. Absent if no usual budget was given. */
  readonly usual?: Level;
}

/** A figure under this is given to a tenth of a person. */
const FEW_PEOPLE = 10;

/** Every budget that was simulated, rising. */
export function levelsOf({ points, usual }: Curve): Level[] {
  const others = points.filter(({ budget }) => budget !== usual?.budget);
  return [...others, ...(usual ? [usual] : [])].sort((a, b) => a.budget - b.budget);
}

interface Change {
  readonly from: number;
  readonly to: number;
  readonly gain: Estimate;
}

/** From the usual budget to the next above it, or else below it. Failing both, the last step. */
function changeIn({ points, usual }: Curve): Change {
  const others = points.filter(({ overUsual }) => overUsual);
  const next = others.find(({ budget }) => budget > (usual?.budget ?? 0)) ?? others.at(-1);
  if (usual && next?.overUsual)
    return { from: usual.budget, to: next.budget, gain: next.overUsual };
  const { budget, step } = points[points.length - 1];
  return { from: points.at(-2)?.budget ?? 0, to: budget, gain: step };
}

function findingOf({ from, to, gain }: Change, unit: string): string {
  const { estimate, low, high } = gain;
  const digits = Math.abs(estimate) < FEW_PEOPLE ? 1 : 0;
  const people = figure(Math.abs(estimate), digits);
  const isLoss = high < 0 || (low <= 0 && to < from);
  const claim = isLoss ? 'fewer' : 'more';
  const range = interval(isLoss ? { low: -high, high: -low } : gain, digits);
  const verb = low > 0 || high < 0 ? `keeps about ${people}` : 'is not shown to keep';
  return `${verb} ${claim} people engaged each ${unit} (95% interval: ${range})`;
}

export function verdictOn(curve: Curve, unit: string): string {
  const change = changeIn(curve);
  const { from, to } = change;
  const move = `${to > from ? 'raising' : 'lowering'} the budget from ${figure(from)} to ${figure(to)}`;
  return `Simulated: with ${curve.planner}, ${move} ${findingOf(change, unit)}.`;
}
