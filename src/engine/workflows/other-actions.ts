import { againstNothing } from '../cohort/actions.js';
import type { Cohort } from '../cohort/cohort.js';
import { periodUnit } from '../cohort/periods.js';
import { actionName, otherActionsOf } from '../contracts/actions.js';
import type { ActionSettings } from '../contracts/actions.js';
import { portion } from '../contracts/learner.js';
import { CALLS_ONLY } from '../contracts/planner.js';
import { sum } from '../numeric/statistics.js';
import { joinModels, restoreModel } from './action-models.js';
import { evaluate, harmSentence, harmShown } from './evidence.js';
import type { Attempt, Runtime } from './fit-task.js';
import { fitMethod } from './fits.js';
import { FEW_CALLS, nothingToLearn } from './lacks.js';
import { learningStudy } from './sample.js';
import type { StudySettings } from './study.js';
import type { ActionReport, TrainedModel } from './trained-model.js';

function caveatsOn({ name, listings, learned, helps, harm }: ActionReport, unit: string): string[] {
  if (harm) return [harmSentence(harm, unit, `listings for "${name}"`)];
  if (!learned) {
    return [
      `The history has no comparison of "${name}" with doing nothing, so its effect is not known. Only exploration will list it.`,
    ];
  }
  if (listings < FEW_CALLS) {
    return [`The history has "${name}" few times (${listings}), so its effect is uncertain.`];
  }
  return helps ? [] : [`The data do not show that "${name}" helps.`];
}

/** Adds to a model of calls the program's other actions, each learned against doing nothing. */
export async function withOtherActions(
  trained: TrainedModel,
  cohort: Cohort,
  settings: StudySettings & ActionSettings & Attempt,
  runtime: Runtime,
): Promise<TrainedModel> {
  const actions = otherActionsOf(settings.costs ?? CALLS_ONLY);
  if (actions.length === 0) return trained;

  const attempt = { method: settings.method, options: settings.options };
  const models = [];
  const otherActions: ActionReport[] = [];
  for (const [k, action] of actions.entries()) {
    const { study } = learningStudy(againstNothing(cohort, action), settings);
    const onProgress = portion(runtime.onProgress, k / actions.length, (k + 1) / actions.length);
    const fits = nothingToLearn(study)
      ? null
      : await fitMethod(study, attempt, { ...runtime, onProgress });
    models.push(fits && restoreModel(fits.final.parts));
    const evaluation = fits?.heldOut && evaluate(study, ...fits.heldOut);
    const harm = harmShown(study, fits?.heldOut);
    otherActions.push({
      action,
      name: actionName(settings, action),
      listings: sum(study.transitions.action),
      learned: fits !== null,
      listedEffect: evaluation?.listedEffect ?? null,
      helps: evaluation?.callsHelp ?? false,
      ...(harm && { harm }),
    });
  }
  const warnings = [
    ...trained.report.warnings,
    ...otherActions.flatMap((one) => caveatsOn(one, periodUnit(cohort.calendar))),
  ];
  return {
    model: joinModels(trained.model, models),
    report: { ...trained.report, otherActions, warnings },
  };
}
