import type { Cohort } from '../../cohort/cohort.js';
import { emptyFactor, encode, fitEncoding } from '../../cohort/encoding.js';
import type { Encoding, Factor, Scale } from '../../cohort/encoding.js';
import { UNKNOWN } from '../../cohort/history.js';
import { fitTenure } from '../../cohort/tenure.js';
import type { Moments } from '../../cohort/transitions.js';

const BANDS = 4;

/** How a cohort becomes the model's inputs. */
export interface Reading {
  readonly encoding: Encoding;
  /** Numbers are also cut into bands, so that their effect may bend. */
  readonly bands: readonly { readonly column: number; readonly cuts: readonly number[] }[];
  readonly tenure: Scale | null;
}

const isKnownNumber = ({ slot }: Factor, person: number): boolean => slot[person] === 0;

function cutsOf(factor: Factor): number[] {
  const sorted = factor.value.filter((_, person) => isKnownNumber(factor, person)).sort();
  const quantiles = Array.from(
    { length: BANDS - 1 },
    (_, k) => sorted[Math.floor(((k + 1) * sorted.length) / BANDS)],
  );
  return [...new Set(quantiles)].filter((cut) => cut > sorted[0]);
}

export function fitReading(cohort: Cohort, moments: Moments): Reading {
  const encoding = fitEncoding(cohort);
  const bands = encode(encoding, cohort)
    .map((factor, column) => ({
      column,
      cuts: encoding[column].kind === 'number' ? cutsOf(factor) : [],
    }))
    .filter(({ cuts }) => cuts.length > 1);
  return { encoding, bands, tenure: fitTenure(cohort, moments) };
}

/** The encoded columns, then the banded ones. */
export function factorsOf({ encoding, bands }: Reading, cohort: Cohort): Factor[] {
  const factors = encode(encoding, cohort);
  const banded = bands.map(({ column, cuts }) => {
    const factor = emptyFactor(cuts.length + 1, cohort.ids.length);
    factors[column].value.forEach((value, person) => {
      if (!isKnownNumber(factors[column], person)) return;
      for (const cut of cuts) if (value >= cut) factor.slot[person]++;
      factor.value[person] = 1;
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
