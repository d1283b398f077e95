import { domainNamed } from '../../engine/catalogue.js';
import { random } from '../../engine/planners/random.js';
import { inControlArms, withoutControls } from '../../engine/validity/control-arms.js';
import { whatIf, whatIfOnDomain } from '../../engine/workflows/what-if.js';
import { contendersOf, questionOf } from '../../engine/workflows/what-if/settings.js';
import type { Question, WhatIfSettings } from '../../engine/workflows/what-if/settings.js';
import type { Plain } from '../platform/plain.js';
import { controlRuleOf, plannerSettingsOf, rulesOf } from '../programs/settings.js';
import type { Settings } from '../programs/settings.js';
import { simulationKind } from './simulation-kind.js';
import type { NewWhatIf } from './what-if.dto.js';

type Order = Plain<NewWhatIf>;

const ONE_BUDGET = 'The simulation gives all sites one budget, though the program splits it.';

function askedIn({ planners, plannerOptions, ...order }: Order): WhatIfSettings {
  return { ...order, planners: contendersOf(planners, plannerOptions) };
}

/** Throws an InputError if the order could not run. A program is simulated under its own rules. */
export function questionIn(order: Order, settings: Settings): Question {
  const asked = askedIn(order);
  if (order.domain !== undefined) {
    const { costs, budget } = domainNamed(order.domain);
    return questionOf({ ...asked, budget, costs });
  }
  const { budget, explore, discount, seed } = settings;
  const { planner = random.name, plannerOptions, ...actions } = plannerSettingsOf(settings);
  const baseline = planner === random.name ? [] : [{ planner: random.name }];
  const planners = asked.planners ?? [{ planner, plannerOptions }, ...baseline];
  const own = { ...rulesOf(settings), ...actions, budget, explore, discount };
  return questionOf({ ...asked, ...own, planners, seed: asked.seed ?? seed });
}

export const whatIfJob = simulationKind(
  'what-if',
  async (order: Order, { program: { settings }, load, onProgress }) => {
    if (order.domain !== undefined) {
      return whatIfOnDomain(domainNamed(order.domain), askedIn(order), onProgress);
    }
    const { cohort, trialArms, trained } = await load();
    const callable = withoutControls(cohort, inControlArms(trialArms, controlRuleOf(settings)));
    const found = await whatIf(callable, trained, questionIn(order, settings), onProgress);
    const notes = settings.siteBudgets.length > 0 ? [ONE_BUDGET] : [];
    return { ...found, warnings: [...found.warnings, ...notes] };
  },
);
