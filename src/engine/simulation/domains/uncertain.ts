import { emptyMultiArms } from '../../bandit/multi-arms.js';
import type { MultiArms } from '../../bandit/multi-arms.js';
import type { Random } from '../../numeric/random.js';
import type { Domain, World } from '../domain.js';

export type Interval = readonly [low: number, high: number];

/** Arms that follow from a few parameters, each known only to lie in an interval. */
export interface Family {
  readonly stateCount: number;
  /** What a planner is told of one arm: an interval for each parameter. */
  intervals(arm: number, random: Random): readonly Interval[];
  /** One arm's chances, shape [action][from][to]. */
  chances(parameters: readonly number[]): ArrayLike<number>;
}

export type UncertainDomain = Domain & Family;

/** A part of the interval, whose two ends are uniform draws. */
export function partOf([low, high]: Interval, random: Random): Interval {
  const ends = [random.between(low, high), random.between(low, high)];
  return [Math.min(...ends), Math.max(...ends)];
}

/** The arms at one choice of parameters, shape [arm][parameter]. */
export function armsOf(
  domain: Omit<UncertainDomain, 'world'>,
  parameters: readonly (readonly number[])[],
): MultiArms {
  const arms = emptyMultiArms(parameters.length, domain.stateCount, domain.costs.length);
  const size = arms.chances.length / parameters.length;
  parameters.forEach((own, arm) => {
    arms.chances.set(domain.chances(own), arm * size);
  });
  return arms;
}

/** Its worlds start in uniform states, and their truth is one of their plausible draws. */
export function uncertainDomain(domain: Omit<UncertainDomain, 'world'>): UncertainDomain {
  function world(people: number, random: Random): World {
    const intervals = Array.from({ length: people }, (_, arm) => domain.intervals(arm, random));
    const plausible = (luck: Random): MultiArms =>
      armsOf(
        domain,
        intervals.map((own) => own.map(([low, high]) => luck.between(low, high))),
      );
    const states = Int8Array.from(intervals, () => random.integer(domain.stateCount));
    return { truth: plausible(random), states, plausible };
  }
  return { ...domain, world };
}
