import { callEffects, meanEffect } from '../evaluation/doubly-robust.js';
import type { Outlook } from '../evaluation/forecast.js';
import { carriesEvidence, logWhere } from '../evaluation/log.js';
import type { Log } from '../evaluation/log.js';
import { bandOf, cutOffs, mergedCuts } from '../numeric/cuts.js';
import { possible } from '../numeric/intervals.js';
import { mean } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import { allowingFor } from './missing.js';
import type { Missing } from './missing.js';

/** Every retraining looks again, and a false finding empties the lists, so it takes 99% and not 95%. */
const LOOKS = 5;

/** Whom an action is shown to harm. */
export interface Harm {
  /** Those whose predicted effect on the next period is below this; null for everyone. */
  readonly below: number | null;
  /** On them, in engaged periods per listing. */
  readonly effect: Estimate;
}

/**
 * Rows are cut into groups wherever the effect jumps along the `judged` model's held-out prediction
 * of it, which leaves one group if it does not. The highest group whose effect is shown to be below 0
 * is harmed, and so are those under it. `log` must be randomised: staff who call those at risk make
 * any call look harmful.
 */
export function harmIn(
  log: Log,
  missing: Missing,
  outcome: Outlook,
  judged: Outlook,
): Harm | undefined {
  const predicted = log.propensity.map(
    (_, i) => judged.means[1][log.position[i]] - judged.means[0][log.position[i]],
  );
  const cuts = mergedCuts(cutOffs(predicted, callEffects(log, outcome).values));
  const groups = Int8Array.from(predicted, (value) => bandOf(value, cuts));
  const centreOf = (group: number): number => mean(predicted.filter((_, i) => groups[i] === group));

  for (let group = cuts.length; group >= 0; group--) {
    const rows = logWhere(log, (i) => groups[i] === group);
    if (!carriesEvidence(rows)) continue;
    const effects = callEffects(rows, outcome);
    const effectAmong = (among: number): Estimate =>
      meanEffect(rows, effects, rows.propensity, { among });
    const effect = possible(effectAmong(1));
    if (!effect || allowingFor(missing, effectAmong(LOOKS * (cuts.length + 1))).high >= 0) continue;
    if (group === cuts.length) return { below: null, effect };
    return { below: Math.min(0, (centreOf(group) + centreOf(group + 1)) / 2), effect };
  }
  return undefined;
}
