import { againstNothing } from '../../cohort/actions.js';
import { CALL } from '../../cohort/history.js';
import { actionName } from '../../contracts/actions.js';
import type { ActionSettings } from '../../contracts/actions.js';
import { portion } from '../../contracts/learner.js';
import { coversRow } from '../../evaluation/audit/range.js';
import type { Bounds } from '../../numeric/intervals.js';
import type { Estimate } from '../../numeric/statistics.js';
import type { Runtime } from '../fit-task.js';
import { measure } from './measure.js';
import type { Measures } from './measure.js';
import type { Scope } from './scope.js';
import { effectWarnings } from './warnings.js';
import { figure, interval } from './words.js';

/** Extra engaged periods among the next `horizon`, from one listing. */
export interface ActionEffect {
  readonly horizon: number;
  readonly listedEffect: Estimate | null;
  readonly averageEffect: Estimate | null;
}

/** One action against doing nothing. */
export interface ActionAudit {
  readonly action: number;
  readonly name: string;
  /** In calls. Null if it was not given. */
  readonly cost: number | null;
  readonly listed: number;
  readonly reached: number;
  /** Why no effect is given, if none is. */
  readonly obstacle: string | null;
  /** Shortest first. */
  readonly effects: readonly ActionEffect[];
  /** In these and the obstacle, a "call" is this action. */
  readonly warnings: readonly string[];
}

/** Measures each action up to `last` as if it were the program's call, and its only action. */
export async function measureActions(
  scope: Scope,
  last: number,
  seed: number,
  runtime: Runtime,
): Promise<Measures[]> {
  const measured: Measures[] = [];
  for (let action = CALL; action <= last; action++) {
    const onProgress = portion(runtime.onProgress, (action - 1) / last, action / last);
    const alone = { ...scope, cohort: againstNothing(scope.cohort, action) };
    measured.push(await measure(alone, seed, { ...runtime, onProgress }));
  }
  return measured;
}

export function actionAudits(
  { cohort: { history }, range }: Scope,
  measured: readonly Measures[],
  settings: ActionSettings,
  unit: string,
): ActionAudit[] {
  return measured.map((measures, k) => {
    const action = CALL + k;
    let [listed, reached] = [0, 0];
    history.action.forEach((one, row) => {
      if (one !== action || !coversRow(range, history.period[row])) return;
      listed++;
      reached += +(history.reached[row] !== 0);
    });
    return {
      action,
      name: actionName(settings, action),
      cost: action === CALL ? 1 : (settings.costs?.at(action) ?? null),
      listed,
      reached,
      obstacle: measures.obstacle,
      effects: measures.effects.map(({ horizon, listedEffect, callEffect }) => ({
        horizon,
        listedEffect,
        averageEffect: callEffect,
      })),
      warnings: effectWarnings(measures, unit, { hasCovariates: !!history.covariates }),
    };
  });
}

/** A sentence for each action besides the call, to follow a verdict on calls. */
export function actionFindings(
  actions: readonly ActionAudit[],
  measured: readonly Measures[],
  unit: string,
): string[] {
  const per100 = ({ low, high }: Bounds): string => interval({ low: 100 * low, high: 100 * high });
  return actions.slice(1).map(({ action, name, effects }) => {
    const effect = effects.at(0)?.listedEffect;
    if (!effect) return `The effect of "${name}" cannot be given.`;
    const { missing, overlap } = measured[action - CALL];
    const lead = `For every 100 people listed for "${name}", the engaged ${unit}s that followed next`;
    if (missing?.bounds) {
      return `${lead} could have changed by anything from ${per100(missing.bounds)}, as results went missing at different rates.`;
    }
    const changed = overlap.estimated > 0 ? 'appear to have changed' : 'changed';
    return `${lead} ${changed} by ${figure(100 * effect.estimate, 1)} (95% interval ${per100(effect)}).`;
  });
}
