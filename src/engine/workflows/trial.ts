import type { Cohort } from '../cohort/cohort.js';
import { positionsWhere } from '../cohort/folds.js';
import { membersOf } from '../evaluation/groups.js';
import { startingState } from '../evaluation/trials/assignment.js';
import { balanceOf } from '../evaluation/trials/balance.js';
import type { Balance } from '../evaluation/trials/balance.js';
import { eligibility, Standing } from '../selection/eligibility.js';
import type { Rules } from '../selection/eligibility.js';
import type { Plan } from './plan.js';

/** The arm of someone who is in none. Lists of arms follow the cohort's order of people. */
export const UNASSIGNED = -1;

/** Those with no arm who are in the program when `period`'s list is made. Nobody changes arm. */
export function newcomersTo(
  cohort: Cohort,
  arms: Int32Array,
  period: number,
  { programLength }: Rules = {},
): Int32Array {
  const standing = eligibility(cohort, period, { programLength });
  return positionsWhere(
    standing.length,
    (person) => arms[person] === UNASSIGNED && standing[person] === Standing.outranked,
  );
}

/**
 * Not 0 for those whom an arm's list must leave alone: everyone else, and its own people who have
 * no state yet. A call before their first state would be hidden in their baseline.
 */
export function outsideArm(
  cohort: Cohort,
  arms: Int32Array,
  arm: number,
  period: number,
): Uint8Array {
  return Uint8Array.from(
    arms,
    (own, person) => +(own !== arm || startingState(cohort, person, period - 1) < 0),
  );
}

/**
 * One list from the arms' own. They are shuffled together like cards, so that callers who stop
 * partway leave the same share of each arm untried.
 */
export function joinPlans(plans: readonly Plan[], arms: Int32Array): Plan {
  const [first] = plans;
  const own = (person: number): Plan => plans[Math.max(0, arms[person])];
  const stateCount = first.indices.length / arms.length;
  const entries = plans
    .flatMap(({ entries }) =>
      entries.map((entry) => ({ entry, depth: (entry.rank - 0.5) / entries.length })),
    )
    .sort((a, b) => a.depth - b.depth)
    .map(({ entry }, place) => ({ ...entry, rank: place + 1 }));
  const calling = plans.filter((one) => one.entries.length > 0);
  return {
    period: first.period,
    planner: [...new Set(calling.map(({ planner }) => planner))].join(', ') || first.planner,
    entries,
    listed: entries.map(({ person }) => person),
    propensity: first.propensity.map((_, person) => own(person).propensity[person]),
    ...(first.otherPropensities && {
      otherPropensities: first.otherPropensities.map((column, k) =>
        column.map((_, person) => own(person).otherPropensities?.[k][person] ?? 0),
      ),
    }),
    actions: first.actions.map((_, person) => own(person).actions[person]),
    standing: first.standing.map((_, person) => own(person).standing[person]),
    values: first.values.map((_, person) => own(person).values[person]),
    indices: first.indices.map((_, slot) => own(Math.floor(slot / stateCount)).indices[slot]),
    warnings: [...new Set(plans.flatMap(({ warnings }) => warnings))],
  };
}

/** How alike the arms are, in features and in the last state seen by `start`. */
export function trialBalance(
  cohort: Cohort,
  arms: Int32Array,
  { names, control, start }: { names: readonly string[]; control: number; start: number },
): Balance {
  const starts = Float64Array.from(arms, (_, person) => {
    const state = startingState(cohort, person, start);
    return state < 0 ? NaN : state / (cohort.stateCount - 1);
  });
  const members = membersOf(
    arms.map((arm) => arm + 1),
    names.length + 1,
  ).slice(1);
  return balanceOf(cohort.features, { starts }, { names, members, control });
}
