import type { Cohort } from '../../cohort/cohort.js';
import { lastSeenRow } from '../../cohort/history.js';
import { InputError } from '../../input-error.js';
import { bandOf } from '../../numeric/cuts.js';
import { checksum } from '../../numeric/hash.js';
import { Random } from '../../numeric/random.js';
import { cutsOf } from '../groups.js';

/** A feature to stratify by. A number's bands are fixed when the trial starts. */
export interface Stratifier {
  readonly name: string;
  readonly cuts?: readonly number[];
}

/** All that decides who goes where. It is plain data, to be kept for those who enrol later. */
export interface Lottery {
  readonly seed: number;
  /** Whole numbers: each arm's places in a block. */
  readonly shares: readonly number[];
  readonly strata: readonly Stratifier[];
  /** How many places each stratum has used, by a hash of its values. */
  readonly dealt: Readonly<Record<string, number>>;
}

export function newLottery(
  { features }: Cohort,
  {
    seed,
    shares,
    stratifyBy,
  }: Pick<Lottery, 'seed' | 'shares'> & { stratifyBy: readonly string[] },
): Lottery {
  const strata = stratifyBy.map((name) => {
    const feature = features.find((candidate) => candidate.name === name);
    if (feature) return feature.kind === 'number' ? { name, cuts: cutsOf(feature) } : { name };
    const known = features.map((candidate) => candidate.name).join(', ') || 'none';
    throw new InputError(
      `There is no feature "${name}" to stratify by. The features are: ${known}.`,
    );
  });
  return { seed, shares, strata, dealt: {} };
}

/** The last state seen at or before `period`; −1 if there is none. */
export function startingState({ history }: Cohort, person: number, period: number): number {
  const row = lastSeenRow(history, person, period);
  return row < 0 ? -1 : history.state[row];
}

function stratumValue(
  { features }: Cohort,
  { name, cuts = [] }: Stratifier,
  person: number,
): unknown {
  const feature = features.find((candidate) => candidate.name === name);
  if (feature?.kind === 'number') return bandOf(feature.values[person], cuts);
  return feature?.levels[feature.codes[person]];
}

/**
 * Deals people into arms by permuted blocks within each stratum of starting state and chosen
 * features. Each stratum has one endless, seeded sequence of blocks, and newcomers take its next
 * places in random order, so arms stay level however people arrive.
 */
export function assign(
  lottery: Lottery,
  cohort: Cohort,
  newcomers: Int32Array,
  period: number,
): { arms: Int32Array; lottery: Lottery } {
  const { seed, shares, strata } = lottery;
  const block = shares.flatMap((share, arm) => new Array<number>(share).fill(arm));
  const dealt = { ...lottery.dealt };
  const arms = new Int32Array(newcomers.length);
  for (const k of new Random(seed, 'trial order', period).sample(newcomers.length)) {
    const values = strata.map((stratifier) => stratumValue(cohort, stratifier, newcomers[k]));
    const key = checksum(JSON.stringify([startingState(cohort, newcomers[k], period), values]));
    const place = key in dealt ? dealt[key] : 0;
    dealt[key] = place + 1;
    const order = new Random(seed, 'trial block', key, Math.floor(place / block.length));
    arms[k] = block[order.sample(block.length)[place % block.length]];
  }
  return { arms, lottery: { ...lottery, dealt } };
}
