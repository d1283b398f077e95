import { expectedAt } from '../bandit/lagrangian.js';
import type { Options } from '../contracts/options.js';
import type { Planner, Policy } from '../contracts/planner.js';
import { Random } from '../numeric/random.js';
import { sigmoid } from '../numeric/statistics.js';
import { outlook } from './lagrangian.js';
import { doubleOracle } from './robust/double-oracle.js';
import { horizonOf } from './robust/game.js';
import { nearestCentres } from './robust/grouping.js';
import { ORACLE_KINDS, oraclesFor } from './robust/oracles.js';
import { programGame } from './robust/program-game.js';
import { whittle } from './whittle.js';

const STAGE = 'robust';
const SHIFT = { kind: 'number', default: 0, min: -1, max: 1 } as const;

const options = {
  coverage: {
    kind: 'number',
    default: 0.9,
    min: 0,
    max: 1,
    description:
      "The share of the model's uncertainty that the intervals cover. At 0, they are the analyst's alone.",
  },
  restLow: {
    ...SHIFT,
    description: "Added to the low end of next period's engagement without a call.",
  },
  restHigh: {
    ...SHIFT,
    description: "Added to the high end of next period's engagement without a call.",
  },
  callLow: {
    ...SHIFT,
    description: "Added to the low end of next period's engagement after a call.",
  },
  callHigh: {
    ...SHIFT,
    description: "Added to the high end of next period's engagement after a call.",
  },
  groups: {
    kind: 'integer',
    default: 30,
    min: 2,
    max: 60,
    description: 'The most groups of like people, each with intervals of its own.',
  },
  oracles: {
    kind: 'choice',
    default: 'exact',
    choices: ORACLE_KINDS,
    description:
      'How each side replies: from the chances themselves, or by DDLPO and MA-DDLPO, which is slower.',
  },
  epochs: {
    kind: 'integer',
    default: 60,
    min: 1,
    max: 300,
    description: 'The most rounds of replies between the planner and nature.',
  },
} as const satisfies Options;

interface Settings {
  /** Of the indices by which people are grouped. */
  readonly discount: number;
  /** The periods for which one ranking is kept. */
  readonly stint: number;
}

/**
 * Each cell's place in the ranking for a period. A ranking is kept for as long as a play lasted in
 * training, since that is the mix whose regret was bounded. The lot has a stream of its own, so given
 * the ranking, the selector's propensities hold just as they do for any other planner.
 */
function placesFor({ settings, weights }: Policy, period: number, seed: number): Float64Array {
  const { chances, places } = weights;
  const lot = new Random(seed, STAGE, Math.floor(period / (settings as Settings).stint));
  const [drawn, cells] = [lot.category(chances), places.length / chances.length];
  return places.subarray(drawn * cells, (drawn + 1) * cells);
}

/** RR-DPO (Killian et al., 2022): the mix of rankings with the least regret at the worst. */
export const robust: Planner<typeof options> = {
  name: 'robust',
  description:
    'Hedges among rankings, so as to lose little whichever plausible dynamics turn out to be true.',
  options,
  advanced: true,
  needs: ['indices', 'transitions'],
  ground: 'ranked',

  objection({ options: given }) {
    const inverted = (['rest', 'call'] as const).find(
      (on) => given[`${on}Low`] > given[`${on}High`],
    );
    if (!inverted) return undefined;
    const [low, high] = [`${inverted}Low`, `${inverted}High`] as const;
    return `its interval is inverted, as ${low} (${given[low]}) is above ${high} (${given[high]}). Lower the first or raise the second`;
  },

  async train(practice) {
    const { model, discount, seed, onProgress, options: given } = practice;
    const { game, centres } = programGame(practice);
    const oracles = await oraclesFor(game, given.oracles, new Random(seed, 'oracles'));
    const { rankings, rounds } = await doubleOracle(game, oracles, given.epochs, (done) =>
      onProgress?.({ stage: STAGE, done }),
    );

    const settings: Settings = { discount, stint: horizonOf(discount) };
    const chances = Float64Array.from(rankings, ({ chance }) => chance);
    const places = rankings.flatMap(({ pure }) =>
      Array.from(pure.keys(), (cell) => pure.indexOf(cell)),
    );
    const warning = `A ${model.method} model does not say how sure it is, so robust hedges only over the intervals in its options. Set those, or train with the method hierarchical.`;
    return {
      policy: { settings, weights: { centres, chances, places: Float64Array.from(places) } },
      curve: rounds.map((trainingLoss, round) => ({
        stage: STAGE,
        epoch: round + 1,
        trainingLoss,
        validationLoss: null,
      })),
      warnings: given.coverage > 0 && !model.draw ? [warning] : [],
    };
  },

  /** Everyone, newcomer or not, joins the nearest group. Within a cell, their own index decides. */
  value(situation) {
    const { policy, period, seed, cohort } = situation;
    if (!policy) throw new Error('The planner is not trained.');
    const size = cohort.stateCount;
    const { discount } = policy.settings as Settings;
    const { byState: indices = new Float64Array() } = whittle.value({
      ...situation,
      options: {},
      discount,
    });
    const groups = nearestCentres(indices, policy.weights.centres, size);
    const places = placesFor(policy, period, seed);
    const byState = indices.map((index, slot) => {
      const place = places[groups[Math.floor(slot / size)] * size + (slot % size)];
      return 1 - (place + sigmoid(-index)) / places.length;
    });
    return { values: expectedAt(byState, outlook(situation).belief, size), byState, warnings: [] };
  },
};
