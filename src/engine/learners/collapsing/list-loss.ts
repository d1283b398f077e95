import { engagementRewards, expectedReward, rowOffset } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import type { Cohort } from '../../cohort/cohort.js';
import { UNKNOWN } from '../../cohort/history.js';
import { groupByPeriod } from '../../cohort/transitions.js';
import { transitionsOf } from '../../cohort/transitions.js';
import { HORIZON } from '../../evaluation/estimators.js';
import { ImportanceEstimate } from '../../evaluation/importance.js';
import { logOf } from '../../evaluation/log.js';
import { withPropensities } from '../../evaluation/propensities.js';
import { sampleOf } from '../../evaluation/samples.js';
import { dot } from '../../numeric/linear.js';
import type { Objective } from '../objectives/objective.js';
import { policyLoss } from '../objectives/soft-policy.js';
import type { Decisions, Judge, Softness } from '../objectives/soft-policy.js';
import type { BeliefTree } from './belief-tree.js';
import type { Contacts } from './contacts.js';

/** As `policyLoss`, for decisions whose slots are nodes of a tree. */
export function beliefPolicyLoss(
  tree: BeliefTree,
  { slot, rounds }: Decisions,
  judge: Judge,
  softness: Softness,
): Objective {
  const nodes = Int32Array.from(new Set(slot)).sort();
  const place = new Int32Array(tree.arm.length);
  nodes.forEach((node, position) => (place[node] = position));
  return policyLoss(
    { slot: slot.map((node) => place[node]), rounds },
    judge,
    softness,
    tree.indexer(nodes),
  );
}

/**
 * A cohort from `everyPeriod` as its staff knew it when they chose: each row has the state last seen
 * before it, and a propensity. Where a period logs those of its calls alone, all are estimated.
 */
export function asDecided(
  cohort: Cohort,
  { before }: Contacts,
): { cohort: Cohort; estimated: number } {
  const { history } = cohort;
  const state = new Int8Array(before.length).fill(UNKNOWN);
  const logged = new Set<number>();
  for (let row = 0; row < state.length; row++) {
    const seen = history.state[row - 1];
    if (before[row] >= 0) state[row] = seen === UNKNOWN ? state[row - 1] : seen;
    if (history.action[row] === 0 && !Number.isNaN(history.propensity[row]))
      logged.add(history.period[row]);
  }
  const propensity = history.propensity.map((chance, row) =>
    logged.has(history.period[row]) ? chance : NaN,
  );
  const decided = { ...cohort, history: { ...history, state, propensity } };
  const all = transitionsOf(decided);
  const estimated = all.row.filter((row) => Number.isNaN(propensity[row])).length;
  return { cohort: withPropensities(decided, all), estimated };
}

/** Each row's expected reward given the sightings on both sides of it. `chances` are the tree's beliefs. */
export function hindsightRewards(
  { tree, before, found }: Contacts,
  action: Int8Array,
  arms: Arms,
  chances: Float64Array,
): Float64Array {
  const { stateCount: size, transitions } = arms;
  const rewards = engagementRewards(size);
  const expected = new Float64Array(before.length);
  // The chance of the next sighting, from each state of the row in hand.
  let ahead = new Float64Array(size).fill(1);
  for (let row = before.length - 1; row >= 0; row--) {
    if (found[row] !== UNKNOWN) ahead = ahead.map((_, state) => +(state === found[row]));
    const node = before[row];
    if (node < 0) {
      expected[row] = rewards[found[row]];
      ahead.fill(1);
      continue;
    }
    const belief = chances.subarray(node * size, (node + 1) * size);
    expected[row] =
      dot(
        belief,
        ahead.map((chance, state) => chance * rewards[state]),
      ) / dot(belief, ahead);
    ahead = ahead.map((_, from, next) =>
      dot(next, transitions.subarray(rowOffset(size, tree.arm[node], action[row - 1], from))),
    );
  }
  return expected;
}

/**
 * Minus CWPDIS of the soft Whittle policy on beliefs. `decided` is from `asDecided`. Most rewards go
 * unseen, so each is what the calibrated arms make of it in hindsight, less their prediction without
 * a call, as in DF-Whittle. Undefined if no decision could have gone either way.
 */
export function listLoss(
  decided: Cohort,
  contacts: Contacts,
  calibrated: Arms,
  softness: Softness,
): Objective | undefined {
  const log = logOf(decided);
  if (log.row.length === 0) return undefined;
  const { tree, before } = contacts;
  const size = calibrated.stateCount;
  const chances = tree.beliefs(calibrated);
  const hindsight = hindsightRewards(contacts, decided.history.action, calibrated, chances);
  const sample = sampleOf(log, HORIZON, softness.discount);
  const slot = log.row.map((row) => before[row]);
  const reward = log.reward.map((_, i) => {
    const node = slot[i - sample.group[i]];
    let baseline = 0;
    for (let state = 0; state < size; state++) {
      baseline +=
        chances[node * size + state] * expectedReward(calibrated, tree.arm[node], 0, state);
    }
    return hindsight[log.row[i] + 1] - baseline;
  });
  const judge = new ImportanceEstimate({ ...sample, reward });
  return beliefPolicyLoss(tree, { slot, rounds: groupByPeriod(log) }, judge, softness);
}
