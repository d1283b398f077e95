import { armCount, armSize, engagementRewards } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { UNKNOWN } from '../../cohort/history.js';
import { softmax } from '../../numeric/softmax.js';
import type { Objective } from '../objectives/objective.js';
import { gapLengths } from './contacts.js';
import type { Contacts } from './contacts.js';

/**
 * How people differ beyond their features: each one's log-odds of engagement are shifted by
 * spread × z + opening × (their first state, from −1 to 1), for a hidden z. Without it, people who
 * are simply keen pass for a state that lasts, and a call for something that changes it for good.
 */
export interface Trait {
  readonly spread: number;
  readonly opening: number;
}

export const NO_TRAIT: Trait = { spread: 0, opening: 0 };

/** Values of z and their binomial chances, which have mean 0 and variance 1. */
const LEVELS = [1, 4, 6, 4, 1].map((ways, k) => ({ z: k - 2, prior: ways / 16 }));
const ONE_LEVEL = [{ z: 0, prior: 1 }];
const LEAST_CHANCE = 1e-12;

function tilted({ stateCount, transitions }: Arms, shiftOf: (arm: number) => number): Arms {
  const size = armSize(stateCount);
  const own = new Float64Array(transitions.length);
  for (let row = 0; row < own.length; row += stateCount) {
    const odds = Math.exp(shiftOf(Math.floor(row / size)) / (stateCount - 1));
    let total = 0;
    for (let to = 0, factor = 1; to < stateCount; to++, factor *= odds) {
      total += own[row + to] = transitions[row + to] * factor;
    }
    for (let to = 0; to < stateCount; to++) own[row + to] /= total;
  }
  return { stateCount, transitions: own };
}

/** The chance of what each contact found, given the sighting before it and the calls since. */
export class GapLikelihood {
  /** Minus its log, for each gap. */
  readonly loss: number;
  private readonly gaps: number;
  private readonly levels: { z: number; prior: number; arms: Arms; beliefs: Float64Array }[];
  /** Shape [person][level]. */
  private readonly posterior: Float64Array;

  constructor(
    private readonly contacts: Contacts,
    private readonly arms: Arms,
    { spread, opening }: Trait,
  ) {
    const { tree, start, openings } = contacts;
    this.levels = (spread === 0 ? ONE_LEVEL : LEVELS).map((level) => {
      const own = tilted(arms, (arm) => spread * level.z + opening * (openings[arm] ?? 0));
      return { ...level, arms: own, beliefs: tree.beliefs(own) };
    });
    const count = this.levels.length;
    const posterior = (this.posterior = new Float64Array((start.length - 1) * count));
    this.levels.forEach(({ prior, beliefs }, k) => {
      for (let slot = k; slot < posterior.length; slot += count) posterior[slot] = Math.log(prior);
      this.eachFinding((person, slot) => {
        posterior[person * count + k] += Math.log(Math.max(beliefs[slot], LEAST_CHANCE));
      });
    });
    let total = 0;
    for (let slot = 0; slot < posterior.length; slot += count) {
      let top = slot;
      for (let k = slot; k < slot + count; k++) if (posterior[k] > posterior[top]) top = k;
      // P(contacts) = P(contacts, level) / P(level | contacts), for any level.
      total += posterior[top];
      softmax(posterior, slot, count);
      total -= Math.log(posterior[top]);
    }
    this.gaps = Math.max(1, gapLengths(contacts).length);
    this.loss = -total / this.gaps;
  }

  /** Each person's arm, averaged over what their contacts say of their trait. Each must have their own. */
  expectedArms(): Arms {
    const { levels, posterior, arms } = this;
    const size = armSize(arms.stateCount);
    const transitions = arms.transitions.map((_, slot) => {
      const first = Math.floor(slot / size) * levels.length;
      return levels.reduce(
        (sum, level, k) => sum + posterior[first + k] * level.arms.transitions[slot],
        0,
      );
    });
    return { stateCount: arms.stateCount, transitions };
  }

  /** The loss's gradient in the logs of the arms' chances, and in the trait. */
  slopes(): { inLogs: Float64Array; inTrait: Trait } {
    const { levels, posterior, gaps } = this;
    const { tree, openings } = this.contacts;
    const { stateCount: size } = this.arms;
    const rewards = engagementRewards(size);
    const inLogs = new Float64Array(armCount(this.arms) * armSize(size));
    const inTrait = { spread: 0, opening: 0 };
    levels.forEach(({ z, arms, beliefs }, k) => {
      const inBeliefs = new Float64Array(beliefs.length);
      this.eachFinding((person, slot) => {
        inBeliefs[slot] -=
          posterior[person * levels.length + k] / gaps / (beliefs[slot] + LEAST_CHANCE);
      });
      const inOwn = tree.pullBack(arms, beliefs, inBeliefs);
      const own = arms.transitions;
      for (let row = 0; row < own.length; row += size) {
        let [centre, inShift] = [0, 0];
        for (let at = row; at < row + size; at++) centre += own[at] * inOwn[at];
        for (let at = row; at < row + size; at++) {
          const slope = own[at] * (inOwn[at] - centre);
          inLogs[at] += slope;
          inShift += slope * rewards[at - row];
        }
        inTrait.spread += inShift * z;
        inTrait.opening += inShift * (openings[Math.floor(row / armSize(size))] ?? 0);
      }
    });
    return { inLogs, inTrait };
  }

  /** `slot` is that of the state found, among the tree's beliefs. */
  private eachFinding(visit: (person: number, slot: number) => void): void {
    const { start, before, found } = this.contacts;
    for (let person = 0, row = 0; row < found.length; row++) {
      while (row >= start[person + 1]) person++;
      if (found[row] === UNKNOWN || before[row] < 0) continue;
      visit(person, before[row] * this.arms.stateCount + found[row]);
    }
  }
}

export function gapLoss(contacts: Contacts, trait = NO_TRAIT): Objective {
  return (arms) => {
    const likelihood = new GapLikelihood(contacts, arms, trait);
    const gradient = (): Float64Array =>
      likelihood
        .slopes()
        .inLogs.map((slope, slot) => slope / (arms.transitions[slot] + LEAST_CHANCE));
    return { value: likelihood.loss, gradient };
  };
}
