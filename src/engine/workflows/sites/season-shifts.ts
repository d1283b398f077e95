import { rowOffset } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import type { Transitions } from '../../cohort/transitions.js';
import type { Outlook } from '../../evaluation/forecast.js';
import type { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import type { LoggedSeason } from './seasons.js';

/** The spreads between sites that are considered, in log-odds. None is 0: sites are never known alike. */
const SPREADS = [0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1];
/** Before the data, a whole season is thought to be within about this much of the model. */
const SEASON_SPREAD = 1;

/** What a site's log says of a shift in log-odds: an estimate, and one over its variance. */
interface Reading {
  readonly shift: number;
  readonly precision: number;
}

/** The posterior mean of each site's shift or, given `random`, a draw. */
type Shifts = (random?: Random) => number[];

/** How a season departed from the model at each site: for everyone, and further for those called. */
export interface SeasonShifts {
  readonly level: Shifts;
  readonly call: Shifts;
}

/** The posterior of what all sites share in a season, and the log evidence for the spread around it. */
function pool(readings: readonly Reading[], spread: number): Reading & { evidence: number } {
  const weights = readings.map(({ precision }) => precision / (1 + precision * spread ** 2));
  const precision = SEASON_SPREAD ** -2 + sum(weights);
  const shift = sum(readings.map((reading, i) => weights[i] * reading.shift)) / precision;
  const misfits = readings.map(
    (reading, i) => weights[i] * reading.shift ** 2 + Math.log1p(reading.precision * spread ** 2),
  );
  const evidence = (precision * shift ** 2 - Math.log(precision) - sum(misfits)) / 2;
  return { shift, precision, evidence };
}

/** Draws each site's reading toward its season's, by as much as the spread between sites warrants. */
function shrink(bySeason: readonly (readonly Reading[])[]): Shifts[] {
  const evidence = SPREADS.map((one) => sum(bySeason.map((sites) => pool(sites, one).evidence)));
  const spread = SPREADS[evidence.indexOf(Math.max(...evidence))];
  return bySeason.map((readings) => {
    const season = pool(readings, spread);
    return (random) => {
      const error = (precision: number): number => (random?.normal() ?? 0) / Math.sqrt(precision);
      const shared = season.shift + error(season.precision);
      return readings.map((own) => {
        const precision = own.precision + spread ** -2;
        return shared + (own.precision * (own.shift - shared)) / precision + error(precision);
      });
    };
  });
}

/** By one Newton step from the model's predictions: the residuals' sum over their variance. */
export function seasonShifts(
  seasons: readonly LoggedSeason[],
  { person, action }: Transitions,
  { seen, means, variances }: Outlook,
  site: Int32Array,
  siteCount: number,
): SeasonShifts[] {
  const readings = seasons.map(({ rows }) => {
    const [residuals, spreads] = [0, 1].map(() => new Float64Array(2 * siteCount));
    for (const i of rows) {
      residuals[2 * site[person[i]] + action[i]] += seen[i] - means[action[i]][i];
      spreads[2 * site[person[i]] + action[i]] += variances[action[i]][i];
    }
    const at = (slot: number): Reading => ({
      shift: spreads[slot] > 0 ? residuals[slot] / spreads[slot] : 0,
      precision: spreads[slot],
    });
    return Array.from({ length: siteCount }, (_, k) => [at(2 * k), at(2 * k + 1)]);
  });
  const levels = shrink(readings.map((sites) => sites.map(([quiet]) => quiet)));
  const calls = shrink(
    readings.map((sites) =>
      sites.map(([quiet, called]) => ({
        shift: called.shift - quiet.shift,
        precision: 1 / (1 / called.precision + 1 / quiet.precision),
      })),
    ),
  );
  return seasons.map((_, k) => ({ level: levels[k], call: calls[k] }));
}

/** Tilts each chance by exp(shift × the next state's reward). `arms` has shape [site][kind]. */
export function shiftedArms(arms: Arms, level: readonly number[], call: readonly number[]): Arms {
  const size = arms.stateCount;
  const transitions = arms.transitions.slice();
  const armCount = transitions.length / (2 * size * size);
  for (let arm = 0; arm < armCount; arm++) {
    const site = Math.floor((arm * level.length) / armCount);
    for (let action = 0; action < 2; action++) {
      const odds = Math.exp((level[site] + action * call[site]) / (size - 1));
      for (let from = 0; from < size; from++) {
        const at = rowOffset(size, arm, action, from);
        let total = 0;
        for (let to = 0; to < size; to++) total += transitions[at + to] *= odds ** to;
        for (let to = 0; to < size; to++) transitions[at + to] /= total;
      }
    }
  }
  return { stateCount: size, transitions };
}
