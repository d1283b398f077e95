import { expectedReward } from '../bandit/arms.js';
import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { everyoneAt } from '../cohort/transitions.js';
import type { Planner } from '../contracts/planner.js';
import { beliefs } from '../planners/belief.js';
import type { Ground } from '../selection/reason.js';
import type { TrainedModel } from './trained-model.js';

/**
 * Why each listed person is worth a call. Figures come from the calibrated model, and are quoted only
 * if held-out evidence shows that calls help.
 */
export function groundsFor(
  listed: readonly number[],
  cohort: Cohort,
  period: number,
  planner: Planner,
  trained?: TrainedModel,
): (person: number) => Ground {
  if (planner.ground !== 'ranked' || !trained?.model.transitions)
    return () => ({ kind: planner.ground });
  if (!trained.report.evaluation?.callsHelp) return () => ({ kind: 'unproven' });

  const people = Int32Array.from(listed).sort();
  const armOf = new Map(Array.from(people, (person, arm) => [person, arm]));
  const few = subCohort(cohort, people);
  const arms = trained.model.transitions(few, everyoneAt(few, period - 1));
  const belief = beliefs(few, arms, period - 1);
  const size = cohort.stateCount;

  return (person) => {
    const arm = armOf.get(person) ?? 0;
    const expected = (action: number): number =>
      belief
        .subarray(arm * size, (arm + 1) * size)
        .reduce(
          (total, chance, state) => total + chance * expectedReward(arms, arm, action, state),
          0,
        );
    return {
      kind: size === 2 ? 'listening' : 'engagement',
      without: expected(0),
      with: expected(1),
    };
  };
}
