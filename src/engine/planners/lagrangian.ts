import { expectedAt, gains, relax } from '../bandit/lagrangian.js';
import { emptyMultiArms, multiRowOffset, pickMultiArms } from '../bandit/multi-arms.js';
import type { MultiArms } from '../bandit/multi-arms.js';
import { batchCohort, batchesOfPeople } from '../cohort/cohort.js';
import { everyoneAt } from '../cohort/transitions.js';
import { allTransitions } from '../contracts/model.js';
import type { Planner, Situation, Valuation } from '../contracts/planner.js';
import { competes } from '../selection/eligibility.js';
import { beliefs } from './belief.js';

/** Everyone's dynamics under the program's actions, and the distribution of their state now. */
export function outlook({
  cohort,
  model,
  period,
  costs,
}: Pick<Situation, 'cohort' | 'model' | 'period' | 'costs'>): {
  arms: MultiArms;
  belief: Float64Array;
} {
  if (!model) throw new Error('The model lacks a capability.');
  const arms = emptyMultiArms(cohort.ids.length, cohort.stateCount, costs.length);
  for (const people of batchesOfPeople(cohort)) {
    const few = batchCohort(cohort, people);
    const known = allTransitions(model, few, everyoneAt(few, period - 1));
    const { chances } = pickMultiArms(known, [...people.keys()], costs.length);
    arms.chances.set(chances, multiRowOffset(arms, people[0], 0, 0));
  }
  return { arms, belief: beliefs(cohort, arms, period - 1) };
}

/** From each action's worth over doing nothing, shape [person][state][action]. */
export function valuationOf(table: Float64Array, belief: Float64Array, size: number): Valuation {
  const actionCount = table.length / belief.length;
  const byAction = expectedAt(table, belief, size);
  const ofCall = (_: number, slot: number): boolean => slot % actionCount === 1;
  return { values: byAction.filter(ofCall), byState: table.filter(ofCall), byAction, warnings: [] };
}

export const lagrangian: Planner = {
  name: 'lagrangian',
  description:
    'Chooses among several actions with costs: it puts a price on the budget, and spends it where it gains most.',
  options: {},
  advanced: true,
  severalActions: true,
  needs: ['transitions'],
  ground: 'ranked',

  value(situation) {
    const { standing, costs } = situation;
    const { arms, belief } = outlook(situation);
    const size = arms.stateCount;
    const rivals = belief.map((chance, slot) =>
      competes(standing[Math.floor(slot / size)]) ? chance : 0,
    );
    return valuationOf(gains(relax(arms, rivals, situation), costs), belief, size);
  },
};
