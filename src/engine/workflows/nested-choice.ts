import { choose } from './choice.js';
import type { Choice } from './choice.js';
import type { Fitted } from './fit-task.js';
import { FOLDS } from './study.js';
import type { Study } from './study.js';

/** Every pair of folds: what the inner fits leave out. */
export const FOLD_PAIRS = FOLDS.flatMap((b) => FOLDS.slice(0, b).map((a) => [a, b]));

export interface NestedChoice {
  /** The choice for everyone, made on the outer folds. */
  readonly choice: Choice;
  /** For each outer fold, the fit of the method that was chosen without it. */
  readonly byFold: readonly Fitted[];
}

/**
 * Chooses once for each outer fold, using nothing from that fold, so that the gain reported for
 * `auto` pays for its choosing. Fits have shape [fold or pair][method].
 */
export function chooseNested(
  study: Study,
  methods: readonly string[],
  outer: readonly (readonly Fitted[])[],
  inner: readonly (readonly Fitted[])[],
): NestedChoice {
  const { folds, transitions } = study;
  const chooseFrom = (fits: typeof outer, log = study.log): Choice => {
    const forecasts = methods.map((_, k) => study.join(fits.map((fitted) => fitted[k])));
    return choose(study, log, methods, forecasts);
  };

  const byFold = FOLDS.map((fold) => {
    // The outer fold's own slot gets some fit too, but its rows are not in the log.
    const without = FOLDS.map(
      (other) => inner[FOLD_PAIRS.findIndex((pair) => pair.includes(fold) && pair.includes(other))],
    );
    const log = study.logWhere((position) => folds[transitions.person[position]] !== fold);
    return outer[fold][methods.indexOf(chooseFrom(without, log).method)];
  });
  return { choice: chooseFrom(outer), byFold };
}
