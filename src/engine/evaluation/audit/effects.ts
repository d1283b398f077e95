import { positionsWhere } from '../../cohort/folds.js';
import { excludesZero, possible, scaled, withInterval } from '../../numeric/intervals.js';
import { sum } from '../../numeric/statistics.js';
import type { Estimate } from '../../numeric/statistics.js';
import { meanEffect } from '../doubly-robust.js';
import type { Effects } from '../doubly-robust.js';
import { membersOf, SMALLEST_GROUP } from '../groups.js';
import type { Grouping } from '../groups.js';
import { MIN_EVIDENCE } from '../log.js';
import type { Log } from '../log.js';

/** With a space, so that no feature can have this name. */
export const BY_STATE = 'engagement state';

/** In engaged periods per call. The estimates are null where there is too little to compare. */
export interface Effect {
  readonly people: number;
  readonly comparisons: number;
  readonly calls: number;
  /** Of listing an average eligible person. */
  readonly callEffect: Estimate | null;
  /** On the kind of people who were listed. */
  readonly listedEffect: Estimate | null;
  /** The same, as extra engaged periods per 100 calls. */
  readonly per100Calls: Estimate | null;
}

export interface GroupEffect extends Effect {
  readonly group: string;
  /** Whether `listedEffect` is unlike everyone else's, allowing for how many groups were tried. */
  readonly differs: boolean;
}

export interface Breakdown {
  readonly by: string;
  readonly groups: readonly GroupEffect[];
}

interface Sizes {
  readonly people: number;
  readonly stateCount: number;
  /** The periods that an effect adds up, and how many such horizons are reported. */
  readonly horizon: number;
  readonly horizons: number;
}

/** Per person: Σw, Σwψ and Σw²·var ψ. */
type Sums = readonly [weight: Float64Array, value: Float64Array, variance: Float64Array];

/** No cluster splits a person, so one pass over the rows serves every group of people. */
class PersonTotals {
  private readonly rows: Float64Array;
  private readonly calls: Float64Array;
  private readonly average: Sums;
  private readonly listed: Sums;

  constructor(
    private readonly log: Log,
    effects: Effects,
    private readonly sizes: Sizes,
    state?: number,
  ) {
    const column = (): Float64Array => new Float64Array(sizes.people);
    [this.rows, this.calls] = [column(), column()];
    this.average = [column(), column(), column()];
    this.listed = [column(), column(), column()];
    const add = (sums: Sums, i: number, weight: number): void => {
      sums[0][log.person[i]] += weight;
      sums[1][log.person[i]] += weight * effects.values[i];
      sums[2][log.person[i]] += weight * weight * effects.variances[i];
    };
    for (let i = 0; i < log.row.length; i++) {
      if (state !== undefined && log.from[i] !== state) continue;
      this.rows[log.person[i]]++;
      this.calls[log.person[i]] += log.action[i];
      add(this.average, i, 1);
      add(this.listed, i, log.propensity[i]);
    }
  }

  effectAmong(members = positionsWhere(this.rows.length, () => true)): Effect {
    const person = members.filter((member) => this.rows[member] > 0);
    const each = (valueOf: (member: number) => number): Float64Array =>
      new Float64Array(person.length).map((_, k) => valueOf(person[k]));
    const comparisons = sum(each((p) => this.rows[p]));
    const calls = sum(each((p) => this.calls[p]));
    const counts = { people: person.length, comparisons, calls };
    if (Math.min(person.length, calls, comparisons - calls) < MIN_EVIDENCE) {
      return { ...counts, callEffect: null, listedEffect: null, per100Calls: null };
    }
    const estimate = ([weight, value, variance]: Sums): Estimate | null => {
      const values = each((p) => value[p] / weight[p]);
      const variances = each((p) => variance[p] / weight[p] ** 2);
      const effect = meanEffect(
        { person, clusters: this.log.clusters },
        { values, variances },
        each((p) => weight[p]),
      );
      return possible(effect, this.sizes.horizon);
    };
    const listedEffect = estimate(this.listed);
    const per100Calls = listedEffect && scaled(listedEffect, 100);
    return { ...counts, callEffect: estimate(this.average), listedEffect, per100Calls };
  }
}

/** Whether one estimate is unlike the precision-weighted mean of some others. */
export function standsOut(
  { listedEffect, people }: Effect,
  others: readonly Effect[],
  tried: number,
): boolean {
  const rest = others.flatMap((other) => other.listedEffect ?? []);
  if (!listedEffect || rest.length === 0) return false;
  const precision = sum(rest.map(({ standardError }) => standardError ** -2));
  const centre = sum(rest.map((one) => one.estimate / one.standardError ** 2)) / precision;
  const error = Math.sqrt(listedEffect.standardError ** 2 + 1 / precision);
  return excludesZero(withInterval(listedEffect.estimate - centre, error, people - 1, tried));
}

/** The effect overall, by state, and in each grouping. */
export function summarise(
  log: Log,
  effects: Effects,
  sizes: Sizes,
  groupings: readonly Grouping[],
): Effect & { readonly breakdowns: readonly Breakdown[] } {
  const { stateCount, horizons } = sizes;
  const totals = new PersonTotals(log, effects, sizes);
  const states = Array.from({ length: stateCount }, (_, state) => ({
    group: String(state),
    ...new PersonTotals(log, effects, sizes, state).effectAmong(),
  }));
  const splits = [
    { by: BY_STATE, groups: states.filter((state) => state.people >= SMALLEST_GROUP) },
    ...groupings.map(({ by, names, codes }) => ({
      by,
      groups: membersOf(codes, names.length).map((members, k) => ({
        group: names[k],
        ...totals.effectAmong(members),
      })),
    })),
  ];
  const tried = horizons * sum(splits.map(({ groups }) => groups.length));
  const breakdowns = splits.map(({ by, groups }) => ({
    by,
    groups: groups.map((one, k) => ({
      ...one,
      differs: standsOut(one, groups.toSpliced(k, 1), tried),
    })),
  }));
  return { ...totals.effectAmong(), breakdowns };
}
