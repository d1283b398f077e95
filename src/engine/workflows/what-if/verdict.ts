import type { Estimate } from '../../numeric/statistics.js';

export interface Curve {
  readonly planner: string;
  /** By rising budget. */
  readonly points: readonly {
    readonly budget: number;
    /** The mean reward over people and periods. */
    readonly engagement: Estimate;
    /** How many more people are engaged in a period than with no calls. */
    readonly gain: Estimate;
    /** The same, against the budget before. */
    readonly step: Estimate;
  }[];
}

/** What the next budget above the usual one would buy. */
export function verdictOn({ planner, points }: Curve, usual = Infinity, unit: string): string {
  const above = points.findIndex(({ budget }) => budget > usual);
  const at = above < 0 ? points.length - 1 : above;
  const { budget, step } = points[at];
  const change = `raising the budget from ${at > 0 ? points[at - 1].budget : 0} to ${budget}`;
  const [estimate, low, high] = [step.estimate, step.low, step.high].map((value) =>
    value.toLocaleString('en', { maximumSignificantDigits: 2 }),
  );
  const finding =
    step.low > 0
      ? `keeps about ${estimate} more people engaged each ${unit}`
      : `is not shown to keep more people engaged each ${unit}`;
  return `Simulated: with ${planner}, ${change} ${finding} (95% interval: ${low} to ${high}).`;
}
