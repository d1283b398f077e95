import type { Arms } from '../../bandit/arms.js';
import { observedSpan, subCohort } from '../../cohort/cohort.js';
import { everyoneAt } from '../../cohort/transitions.js';
import { hasDynamics } from '../../contracts/model.js';
import type { Practice } from '../../contracts/planner.js';
import { Random } from '../../numeric/random.js';
import { beliefs } from '../belief.js';
import type { Game } from './game.js';
import { formGroups, groupMeans } from './grouping.js';
import { intervalsOf, shifted } from './intervals.js';

/** Enough people to find the groups, and enough draws for the ends of their intervals. */
const SAMPLE = 5000;
const DRAWS = 61;

export type Doubts = Record<
  'groups' | 'coverage' | 'restLow' | 'restHigh' | 'callLow' | 'callHigh',
  number
>;

/**
 * A program as a game among groups of people with like indices, whose centres it also gives. An
 * interval is for a group's mean, so what the model doubts of single people largely cancels, and
 * what it doubts of them all remains.
 */
export function programGame(practice: Practice<Doubts>): { game: Game; centres: Float64Array } {
  const { model, discount, budgetShare, options, seed } = practice;
  if (!hasDynamics(model)) throw new Error('The model lacks a capability.');
  const random = new Random(seed, 'intervals');
  const people = practice.cohort.ids.length;
  const cohort = subCohort(practice.cohort, random.sample(people, Math.min(people, SAMPLE)).sort());
  const period = observedSpan(practice.cohort)?.last ?? 0;
  const now = everyoneAt(cohort, period);
  const { stateCount } = cohort;

  const { indices } = model.indices(cohort, now, discount);
  const { centres, groups } = formGroups(indices, stateCount, options.groups);
  const fitted = model.transitions(cohort, now);
  const start = new Float64Array(centres.length);
  beliefs(cohort, fitted, period).forEach((chance, slot) => {
    const cell = groups[Math.floor(slot / stateCount)] * stateCount + (slot % stateCount);
    start[cell] += (chance * people) / groups.length;
  });

  const ofGroups = ({ transitions }: Arms): Arms => ({
    stateCount,
    transitions: groupMeans(transitions, groups),
  });
  const draws =
    model.draw && options.coverage > 0
      ? Array.from({ length: DRAWS }, () => ofGroups(model.draw?.(cohort, now, random) ?? fitted))
      : [ofGroups(fitted)];
  const intervals = intervalsOf(draws, options.coverage);
  const worst = shifted(intervals.worst, [options.restLow, options.callLow]);
  const best = shifted(intervals.best, [options.restHigh, options.callHigh]);
  return { game: { worst, best, start, budget: budgetShare * people, discount }, centres };
}
