import type { MultiArms } from '../bandit/multi-arms.js';
import type { Costs } from '../contracts/planner.js';
import type { Random } from '../numeric/random.js';

/** Arms whose truth is known, and where they start. The reward of a state is state / (S − 1). */
export interface World {
  readonly truth: MultiArms;
  readonly states: Int8Array;
  /** Where a planner is told a range and not the truth: one draw from within that range. */
  readonly plausible?: (random: Random) => MultiArms;
}

/** A paper's way of making up worlds. */
export interface Domain {
  readonly name: string;
  readonly description: string;
  readonly costs: Costs;
  /** The paper's own size, budget and discount. */
  readonly people: number;
  readonly budget: number;
  readonly discount: number;
  /** A state is seen only when the person is called. */
  readonly seenOnContact?: boolean;
  world(people: number, random: Random): World;
}
