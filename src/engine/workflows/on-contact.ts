import { observedSpan, subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { featuresAt, withFixed } from '../cohort/covariates.js';
import { CALL, UNKNOWN } from '../cohort/history.js';
import { MAX_LEARNING_ROWS, samplePeople } from '../cohort/sample.js';
import { portion } from '../contracts/learner.js';
import type { OnProgress } from '../contracts/learner.js';
import { hasDynamics } from '../contracts/model.js';
import type { PlannerChoice } from './planner-choice.js';
import { withPolicy } from './practice.js';
import { blankModel, NO_METHOD } from './trained-model.js';
import type { DataRange, TrainedModel, TrainingReport } from './trained-model.js';

/** A sample whose size allows for the periods between contacts, which need have no rows. */
function sampleOf(cohort: Cohort, seed: number): Cohort {
  const { first, last } = observedSpan(cohort) ?? { first: 0, last: 0 };
  const recorded = cohort.history.period.length / (cohort.ids.length * (last - first + 1));
  const chosen = samplePeople(cohort, MAX_LEARNING_ROWS * Math.min(1, recorded), seed);
  return chosen ? subCohort(cohort, chosen) : cohort;
}

/** A step from one sighting to the next stands for a transition. */
function countsOf({ ids, history }: Cohort): Pick<DataRange, 'people' | 'transitions' | 'calls'> {
  let transitions = 0;
  for (let person = 0; person < ids.length; person++) {
    const states = history.state.subarray(history.start[person], history.start[person + 1]);
    transitions += Math.max(0, states.filter((state) => state !== UNKNOWN).length - 1);
  }
  return {
    people: ids.length,
    transitions,
    calls: history.action.filter((action) => action === CALL).length,
  };
}

/** Trains for a planner whose program learns a state only by calling, where no method could. */
export async function trainOnContact(
  whole: Cohort,
  chosen: PlannerChoice,
  asked: Omit<TrainingReport, 'method' | 'verdict' | 'warnings' | 'rematch'>,
  { rival, onProgress }: { rival?: TrainedModel; onProgress?: OnProgress },
): Promise<TrainedModel> {
  const { planner, options } = chosen;
  const sample = sampleOf(whole, asked.seed);
  // A person has one arm for all their periods, so it may read only what was known at the first.
  const cohort = withFixed(sample, featuresAt(sample, -Infinity));
  const lesson = { ...asked, cohort, options, onProgress: portion(onProgress, 0, 0.5) };
  const learned = await planner.learn?.(lesson);
  const report = {
    ...asked,
    data: { ...asked.data, ...countsOf(cohort) },
    rematch: rival ? { gain: null, shownWorse: !learned && hasDynamics(rival.model) } : null,
  };
  if (!learned) {
    const verdict =
      'Too few people have been seen again after a call to learn what it does. Lists are drawn at random, which collects the data that a model needs.';
    const blank = { ...report, method: NO_METHOD, verdict, warnings: [verdict] };
    return { model: blankModel(cohort.stateCount), report: blank };
  }

  const { model, curve, backend = null } = learned;
  const verdict =
    'It learned from the gaps between contacts. Most outcomes go unseen, so the history cannot show whether its lists beat random ones.';
  const sampled = `It learned from a random sample of ${cohort.ids.length} of the ${whole.ids.length} people.`;
  const warnings = [...(sample === whole ? [] : [sampled]), ...learned.warnings, verdict];
  const trained = {
    model,
    report: { ...report, method: model.method, verdict, warnings, curve, backend },
  };
  return withPolicy(trained, chosen, lesson, portion(onProgress, 0.5, 1), rival);
}
