import { multiRowOffset } from '../bandit/multi-arms.js';
import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { CALL } from '../cohort/history.js';
import { everyoneAt } from '../cohort/transitions.js';
import { allTransitions } from '../contracts/model.js';
import type { Planner } from '../contracts/planner.js';
import { beliefs } from '../planners/belief.js';
import type { Ground } from '../selection/reason.js';
import type { TrainedModel, TrainingReport } from './trained-model.js';

function provenActions({ evaluation, otherActions = [] }: TrainingReport): number[] {
  const others = otherActions.filter(({ helps }) => helps);
  return [...(evaluation?.callsHelp ? [CALL] : []), ...others.map(({ action }) => action)];
}

/**
 * Why each listed person is worth their action. Figures come from the calibrated model, and are
 * quoted only if held-out evidence shows that the action helps, and covers the person's state.
 */
export function groundsFor(
  listed: readonly number[],
  cohort: Cohort,
  period: number,
  ground: Planner['ground'],
  trained?: TrainedModel,
): (person: number, action: number) => Ground {
  if (ground !== 'ranked' || !trained?.model.transitions) return () => ({ kind: ground });
  const proven = provenActions(trained.report);
  if (proven.length === 0) return () => ({ kind: 'unproven' });

  const people = Int32Array.from(listed).sort();
  const armOf = new Map(Array.from(people, (person, arm) => [person, arm]));
  const few = subCohort(cohort, people);
  const arms = allTransitions(trained.model, few, everyoneAt(few, period - 1));
  const belief = beliefs(few, arms, period - 1);
  const size = cohort.stateCount;
  const expected = (arm: number, action: number): number => {
    let total = 0;
    for (let from = 0; from < size; from++) {
      const row = multiRowOffset(arms, arm, action, from);
      let next = 0;
      for (let to = 1; to < size; to++) next += to * arms.chances[row + to];
      total += belief[arm * size + from] * (next / (size - 1));
    }
    return total;
  };

  const untried = trained.report.evaluation?.untriedStates ?? [];
  return (person, action) => {
    const arm = armOf.get(person) ?? 0;
    const isUntried = action === CALL && untried.some((state) => belief[arm * size + state] > 0.5);
    if (!proven.includes(action) || isUntried) return { kind: 'unproven' };
    const kind = size === 2 ? 'listening' : 'engagement';
    return { kind, without: expected(arm, 0), with: expected(arm, action) };
  };
}
