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
import { GapLikelihood, gapLoss } from './gap-likelihood.js';
import type { Trait } from './gap-likelihood.js';
import { sightOf, trainOnContacts } from './learn.js';
import { asDecided, listLoss } from './list-loss.js';
import { pooledFit } from './pooled.js';

/** As in DF-Whittle: the lists' value is far noisier than the likelihood, so it moves the arms gently. */
const LIKELIHOOD_WEIGHT = 0.1;
const RATE_SHARE = 0.1;
const SHRINKAGE = 1000;
/** The dissertation's, for this setting. */
const MAX_EPOCHS = 18;

/** A policy's settings. It has a sight only if it has a network. */
interface Settings {
  readonly trait: Trait;
  readonly sight?: Sight;
}

interface AdjustmentOptions extends NetworkSettings {
  readonly objective: string;
  readonly temperature: number;
}

/**
 * What turns calibrated arms into those to rank by: the trait and, for DF-Whittle through the index
 * on beliefs, a network that adjusts them for the value of their lists.
 */
export async function learnAdjustment(
  lesson: Lesson<AdjustmentOptions>,
  calibrated: (some: Cohort) => Arms,
): Promise<Practised> {
  const cohort = everyPeriod(lesson.cohort);
  const { trait } = pooledFit(cohort);
  const plain = { policy: { settings: { trait }, weights: {} }, curve: [], warnings: [] };
  if (lesson.options.objective === 'likelihood') return plain;

  const { stateCount } = cohort;
  const decided = asDecided(
    cohort,
    contactsOf(cohort.history, stateCount, () => 0),
  );
  const { action } = logOf(decided.cohort);
  if (Math.min(sum(action), action.length - sum(action)) < MIN_EVIDENCE) {
    const warning =
      'Too few calls were left to chance for DF-Whittle, so the model ranks by likelihood alone.';
    return { ...plain, warnings: [warning] };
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
        const gaps = gapLoss(contacts, trait);
        return { anchor, objective: lists ? plus(lists, LIKELIHOOD_WEIGHT, gaps) : gaps };
      },
    },
  );
  const warning = `Propensities were estimated where none was logged (${decided.estimated} decisions). Reasons for calling that went unrecorded would bias DF-Whittle.`;
  return {
    policy: { settings: { trait, sight }, weights: networkToWeights(network) },
    curve,
    warnings: decided.estimated > 0 ? [warning] : [],
  };
}

/** The arms to rank by, given a calibrated one for each person and their contacts through `period`. */
export function adjusted(calibrated: Arms, cohort: Cohort, period: number, policy: Policy): Arms {
  const { trait, sight } = policy.settings as Settings;
  const contacts = contactsOf(everyPeriod(cohort, period).history, cohort.stateCount);
  const arms = new GapLikelihood(contacts, calibrated, trait).expectedArms();
  if (!sight) return arms;
  const inputs = inputsAt(sight, cohort, everyoneAt(cohort, 0));
  const outputs = applyNetwork(networkFromWeights(policy.weights), inputs);
  return armsFromOutputs(outputs, arms.stateCount, anchorAt(arms));
}
