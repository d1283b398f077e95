import type { Arms } from '../../bandit/arms.js';
import { subCohort } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { everyoneAt } from '../../cohort/transitions.js';
import type { Lesson } from '../../contracts/learner.js';
import type { Policy, Practised } from '../../contracts/planner.js';
import { logOf, MIN_EVIDENCE } from '../../evaluation/log.js';
import { applyNetwork, networkFromWeights, networkToWeights } from '../../neural/network.js';
import { sum } from '../../numeric/statistics.js';
import { anchorAt, armsFromOutputs } from '../network/head.js';
import { inputsAt } from '../network/inputs.js';
import type { Sight } from '../network/inputs.js';
import type { NetworkSettings } from '../network/options.js';
import { plus } from '../objectives/objective.js';
import { contactsOf, everyPeriod } from './contacts.js';
import { gapLoss } from './gap-likelihood.js';
import { sightOf, trainOnContacts } from './learn.js';
import { asDecided, listLoss } from './list-loss.js';

/** As in DF-Whittle: the lists' value is far noisier than the likelihood, so it moves the arms gently. */
const LIKELIHOOD_WEIGHT = 0.1;
const RATE_SHARE = 0.1;
const SHRINKAGE = 1000;
/** The dissertation's, for this setting. */
const MAX_EPOCHS = 18;

export const NO_ADJUSTMENT: Practised = {
  policy: { settings: null, weights: {} },
  curve: [],
  warnings: [],
};

/** DF-Whittle through the index on beliefs: a network that adjusts calibrated arms for the value of their lists. */
export async function learnAdjustment(
  lesson: Lesson<NetworkSettings & { readonly temperature: number }>,
  calibrated: (some: Cohort) => Arms,
): Promise<Practised> {
  const cohort = everyPeriod(lesson.cohort);
  const { stateCount } = cohort;
  const decided = asDecided(
    cohort,
    contactsOf(cohort.history, stateCount, () => 0),
  );
  const { action } = logOf(decided.cohort);
  if (Math.min(sum(action), action.length - sum(action)) < MIN_EVIDENCE) {
    const warning =
      'Too few calls were left to chance for DF-Whittle, so the model ranks by likelihood alone.';
    return { ...NO_ADJUSTMENT, warnings: [warning] };
  }

  const { learningRate, epochs, temperature } = lesson.options;
  const options = {
    ...lesson.options,
    learningRate: RATE_SHARE * learningRate,
    epochs: Math.min(epochs, MAX_EPOCHS),
  };
  const sight = sightOf(cohort);
  const { network, curve } = await trainOnContacts(
    { ...lesson, cohort, options },
    {
      name: 'df-whittle on beliefs',
      sight,
      weightDecay: SHRINKAGE / action.length,
      material(some, people) {
        const anchor = calibrated(some);
        const contacts = contactsOf(some.history, stateCount);
        const lists = listLoss(subCohort(decided.cohort, people), contacts, anchor, {
          ...lesson,
          temperature,
        });
        const gaps = gapLoss(contacts, stateCount);
        return { anchor, objective: lists ? plus(lists, LIKELIHOOD_WEIGHT, gaps) : gaps };
      },
    },
  );
  const warning = `Propensities were estimated where none was logged (${decided.estimated} decisions). Reasons for calling that went unrecorded would bias DF-Whittle.`;
  return {
    policy: { settings: sight, weights: networkToWeights(network) },
    curve,
    warnings: decided.estimated > 0 ? [warning] : [],
  };
}

/** The arms to rank by, given a calibrated one for each person. */
export function adjusted(arms: Arms, cohort: Cohort, policy: Policy | undefined): Arms {
  if (!policy?.settings) return arms;
  const inputs = inputsAt(policy.settings as Sight, cohort, everyoneAt(cohort, 0));
  return armsFromOutputs(
    applyNetwork(networkFromWeights(policy.weights), inputs),
    arms.stateCount,
    anchorAt(arms),
  );
}
