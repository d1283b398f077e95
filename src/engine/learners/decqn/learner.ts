import type { Cohort } from '../../cohort/cohort.js';
import { withPropensity } from '../../cohort/cohort.js';
import { spellsOf } from '../../cohort/covariates.js';
import { fitEncoding } from '../../cohort/encoding.js';
import { fitTenure } from '../../cohort/tenure.js';
import { transitionsOf } from '../../cohort/transitions.js';
import type { Transitions } from '../../cohort/transitions.js';
import { portion } from '../../contracts/learner.js';
import type { Learner } from '../../contracts/learner.js';
import type { DynamicsModel } from '../../contracts/model.js';
import type { Options, OptionValues } from '../../contracts/options.js';
import { withPropensities } from '../../evaluation/propensities.js';
import { initialNetwork, networkFromWeights } from '../../neural/network.js';
import { loadBackend } from '../../neural/tensorflow.js';
import { Random } from '../../numeric/random.js';
import { logit, sum } from '../../numeric/statistics.js';
import { hierarchical } from '../hierarchical.js';
import { baseFor } from '../network/base.js';
import { baseParts } from '../network/nested-parts.js';
import { networkOptions } from '../network/options.js';
import { fitUtilities, UPDATES } from './fit.js';
import type { Form } from './forms.js';
import { HEAD_COUNT } from './heads.js';
import { loggedSteps } from './logged-steps.js';
import { UtilityModel } from './model.js';
import type { Design } from './model.js';
import { observationWidth } from './observations.js';

const usual = networkOptions({ learningRate: 0.02, shrinkage: 10, epochs: 10 });

/** What every form takes. */
export const COMMON = {
  hiddenLayers: { ...usual.hiddenLayers, default: 1 },
  hiddenUnits: { ...usual.hiddenUnits, default: 16 },
  learningRate: usual.learningRate,
  shrinkage: usual.shrinkage,
  batchSize: { ...usual.batchSize, default: 2000, description: 'Transitions in each step.' },
  epochs: { ...usual.epochs, description: `Backups, each followed by ${UPDATES} steps.` },
} as const satisfies Options;

export interface Kind<O extends Options> extends Pick<
  Learner<O>,
  'name' | 'description' | 'options'
> {
  form(options: OptionValues<O>): Form;
}

const NO_CHANCE =
  'No call in the history was left to chance, so those who were called are compared with others ' +
  'who look alike. Reasons for calling that went unrecorded would bias the ranking.';

/** A propensity of 0 or 1 teaches nothing about a call. If all are such, they are estimated instead. */
function comparable(cohort: Cohort, rows: Transitions): { cohort: Cohort; warnings: string[] } {
  const { history } = cohort;
  const certain = rows.row.every((row) => history.propensity[row] % 1 === 0);
  const propensity = certain ? history.propensity.map(() => NaN) : history.propensity;
  return {
    cohort: withPropensities(withPropensity(cohort, propensity), rows),
    warnings: certain ? [NO_CHANCE] : [],
  };
}

/** The learner of one form of DecQN: a network shared by everyone, fitted to the log's own rewards. */
export function utilityLearner<O extends typeof COMMON & Options>(
  kind: Kind<O>,
): Learner<O, DynamicsModel> {
  const { name: method, description } = kind;
  return {
    name: method,
    description,
    options: kind.options,

    async learn(lesson) {
      const options = lesson.options as OptionValues<typeof COMMON>;
      const companion = await baseFor(hierarchical, lesson);
      const transitions = transitionsOf(lesson.cohort);
      const { cohort, warnings } = comparable(lesson.cohort, transitions);
      const count = transitions.row.length;
      const view = {
        encoding: fitEncoding(spellsOf(cohort)),
        tenure: fitTenure(cohort, transitions),
        stateCount: cohort.stateCount,
      };
      // One more call and one more quiet period keep it finite in a fold that has only one kind.
      const usualOdds = logit((sum(transitions.action) + 1) / (count + 2));
      const form = kind.form(lesson.options);

      // Every form draws the same numbers, so that they differ by their rules alone.
      const random = new Random(lesson.seed, 'decqn');
      const hidden = new Array<number>(options.hiddenLayers).fill(options.hiddenUnits);
      const start = initialNetwork([observationWidth(view), ...hidden, HEAD_COUNT], random);
      const wanted = options.epochs * UPDATES * options.batchSize;
      const store = loggedSteps(cohort, transitions, { ...lesson, view, wanted, random });
      const { network, curve } = await fitUtilities(start, store, {
        ...options,
        stage: method,
        form,
        usualOdds,
        discount: lesson.discount,
        weightDecay: options.shrinkage / Math.max(1, count),
        random,
        onProgress: portion(lesson.onProgress, 0.5, 1),
      });
      const design = { method, options: lesson.options, view, usualOdds };
      return {
        model: new UtilityModel(design, form, network, companion.model),
        curve: [...companion.curve, ...curve],
        warnings: [...companion.warnings, ...warnings],
        backend: (await loadBackend()).description,
      };
    },

    restore(parts) {
      const design = parts.settings as Design<OptionValues<O>>;
      const companion = baseParts(parts);
      if (!companion) throw new Error(`A saved ${method} model has no companion.`);
      const network = networkFromWeights(parts.weights);
      const form = kind.form(design.options);
      return new UtilityModel(design, form, network, hierarchical.restore(companion));
    },
  };
}
