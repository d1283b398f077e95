import type { Cohort } from '../../cohort/cohort.js';
import { spellsOf } from '../../cohort/covariates.js';
import type { Spells } from '../../cohort/covariates.js';
import { emptyFactor, encode, fitEncoding } from '../../cohort/encoding.js';
import type { Encoding, Factor, Scale } from '../../cohort/encoding.js';
import { UNKNOWN } from '../../cohort/history.js';
import { fitTenure } from '../../cohort/tenure.js';
import type { Transitions } from '../../cohort/transitions.js';
import { cutOffs, mergedCuts } from '../../numeric/cuts.js';

const BANDS = 4;

/** How a cohort becomes the model's inputs. */
export interface Reading {
  readonly encoding: Encoding;
  /** Numbers are also cut into bands, so that their effect may bend. */
  readonly bands: readonly { readonly column: number; readonly cuts: readonly number[] }[];
  readonly tenure: Scale | null;
}

const isKnownNumber = ({ slot }: Factor, spell: number): boolean => slot[spell] === 0;

function cutsOf(factor: Factor): number[] {
  const sorted = factor.value.filter((_, spell) => isKnownNumber(factor, spell)).sort();
  const quantiles = Array.from(
    { length: BANDS - 1 },
    (_, k) => sorted[Math.floor(((k + 1) * sorted.length) / BANDS)],
  );
  return [...new Set(quantiles)].filter((cut) => cut > sorted[0]);
}

/** Where calls or the next state jump along a covariate, which quarters alone would blur. */
function jumpsOf(
  factor: Factor,
  spells: Spells,
  { person, period, action, to }: Transitions,
): number[] {
  const values = Float64Array.from(person, (who, i) => {
    const spell = spells.at(who, period[i]);
    return isKnownNumber(factor, spell) ? factor.value[spell] : NaN;
  });
  return [...cutOffs(values, action), ...cutOffs(values, to)];
}

export function fitReading(
  cohort: Cohort,
  transitions: Transitions,
  spells = spellsOf(cohort),
): Reading {
  const encoding = fitEncoding(spells);
  const bands = encode(encoding, spells).flatMap((factor, column) => {
    const { kind, name } = encoding[column];
    if (kind !== 'number') return [];
    const isCovariate = cohort.history.covariates?.some((one) => one.name === name);
    const cuts = mergedCuts(
      cutsOf(factor),
      isCovariate ? jumpsOf(factor, spells, transitions) : [],
    );
    return cuts.length > 1 ? { column, cuts } : [];
  });
  return { encoding, bands, tenure: fitTenure(cohort, transitions) };
}

/** The encoded columns, then the banded ones. */
export function factorsOf({ encoding, bands }: Reading, spells: Spells): Factor[] {
  const factors = encode(encoding, spells);
  const banded = bands.map(({ column, cuts }) => {
    const factor = emptyFactor(cuts.length + 1, spells.ids.length);
    factors[column].value.forEach((value, spell) => {
      if (!isKnownNumber(factors[column], spell)) return;
      for (const cut of cuts) if (value >= cut) factor.slot[spell]++;
      factor.value[spell] = 1;
    });
    return factor;
  });
  return [...factors, ...banded];
}

/**
 * The reward of the first state seen by `period`, less ½; 0 if there is none. No transition leads to
 * that state, yet it says something of the trait, so it enters as a covariate.
 */
export function firstState(
  { history, stateCount }: Cohort,
  person: number,
  period: number,
): number {
  for (let row = history.start[person]; row < history.start[person + 1]; row++) {
    if (history.period[row] > period) break;
    if (history.state[row] !== UNKNOWN) return history.state[row] / (stateCount - 1) - 0.5;
  }
  return 0;
}
