import { expectedReward } from '../../bandit/arms.js';
import { callEffects, meanEffect } from '../../evaluation/doubly-robust.js';
import type { Effects } from '../../evaluation/doubly-robust.js';
import { MIN_EVIDENCE } from '../../evaluation/log.js';
import type { Estimate } from '../../numeric/statistics.js';
import type { SiteWorld } from '../../simulation/site-world.js';
import type { AdvisorLog } from './advisor-log.js';

/** Doubly robust, with the simulated world's chances as the outcome model. */
export function effectsIn(log: AdvisorLog, { arms }: SiteWorld): Effects {
  const [quiet, called] = [0, 1].map((action) =>
    Float32Array.from(log.cell, (cell) => expectedReward(arms, cell >> 1, action, cell % 2)),
  );
  const spread = (means: Float32Array): Float32Array => means.map((mean) => mean * (1 - mean));
  return callEffects(
    { ...log, position: log.position.map((_, i) => i) },
    {
      seen: Float32Array.from(log.reward),
      means: [quiet, called],
      variances: [spread(quiet), spread(called)],
    },
  );
}

/**
 * How much more a call adds to next period's engagement on some rows, if each follows `advisorOf`
 * and not the first advisor. Null if the rows hold too little to say. The interval holds together
 * with `among` others.
 */
export function gainOverFirst(
  log: AdvisorLog,
  effects: Effects,
  rows: Int32Array,
  advisorOf: (row: number) => number,
  among = 1,
): Estimate | null {
  const pick = (valueOf: (row: number) => number): Float64Array => Float64Array.from(rows, valueOf);
  const person = rows.map((i) => log.person[i]);
  const [weights, against] = [
    pick((i) => log.listed[advisorOf(i)][i]),
    pick((i) => log.listed[0][i]),
  ];
  const calls = rows.reduce((count, i) => count + log.action[i], 0);
  const isThin = Math.min(calls, rows.length - calls, new Set(person).size) < MIN_EVIDENCE;
  if (isThin || [weights, against].some((list) => list.every((weight) => weight === 0)))
    return null;
  const own = {
    values: pick((i) => effects.values[i]),
    variances: pick((i) => effects.variances[i]),
  };
  return meanEffect({ person }, own, weights, { against, among });
}
