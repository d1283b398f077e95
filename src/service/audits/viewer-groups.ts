import { BY_STATE, standsOut } from '../../engine/evaluation/audit/effects.js';
import type { Breakdown, GroupEffect } from '../../engine/evaluation/audit/effects.js';
import type { Equity, GroupEquity } from '../../engine/evaluation/audit/equity.js';
import {
  compareLevels,
  MOST_GROUPS,
  SMALL_GROUPS,
  SMALLEST_GROUP,
} from '../../engine/evaluation/groups.js';
import { MIN_EVIDENCE } from '../../engine/evaluation/log.js';
import { cutToRange, scaled, shareInterval } from '../../engine/numeric/intervals.js';
import { sum } from '../../engine/numeric/statistics.js';
import type { Estimate } from '../../engine/numeric/statistics.js';
import type { Audit } from '../../engine/workflows/audit.js';
import { PEOPLE, REACH } from './noise.js';
import type { Noise } from './noise.js';

const NUMBER = String.raw`-?[\d.]+(?:e[+-]\d+)?`;
/** Bands are cut by the people's own values, so one person can move them. */
const BAND = new RegExp(`^(?:under )?${NUMBER}(?: and over| to under ${NUMBER})?$`);
/** In standard errors, of which one person moves a shown group's effect by a small part. */
const EFFECT_NOISE = 0.35;

/** What a viewer's copy gives for the whole audit. */
export interface Totals {
  readonly people: number;
  readonly listedPeople: number;
  readonly calls: number;
}

/** A group that a viewer sees, with noisy counts. */
interface Shown<Group> {
  readonly exact: Group;
  readonly group: string;
  readonly people: number;
  readonly calls: number;
}

type Counted = Pick<GroupEquity, 'group' | 'people' | 'calls'>;

/** A name must not tell whether a few other people have been pooled with the group. */
export const nameOf = (group: string): string => group.replace(` + ${SMALL_GROUPS}`, '');

/**
 * A group is shown by its noisy size, and only where no noise could have lifted it from being
 * pooled. So it makes no difference whether one more person would have given it a name.
 */
function shownAmong<Group extends Counted>(groups: readonly Group[], noise: Noise): Shown<Group>[] {
  const named = groups.filter(({ group }) => group !== SMALL_GROUPS);
  const smallest =
    named.length < MOST_GROUPS ? SMALLEST_GROUP : Math.min(...named.map(({ people }) => people));
  const shown = named
    .map((exact) => ({
      exact,
      group: nameOf(exact.group),
      people: noise.count(exact.people),
      calls: noise.count(exact.calls, noise.listings),
    }))
    .filter(({ people }) => people > smallest + SMALLEST_GROUP + REACH * PEOPLE)
    .sort((a, b) => compareLevels(a.group, b.group));
  // A column that everyone shares has no groups, so one group alone would tell of an exception.
  return shown.length > 1 ? shown : [];
}

/** `size` is how many draws it rests on. The interval also allows for the noise in `count`. */
function shareOf(count: number, whole: number, size: number, scale: number): Estimate {
  const { estimate, standardError, low, high } = shareInterval(Math.min(1, count / whole), size);
  const spread = (Math.SQRT2 * scale) / whole;
  return {
    estimate,
    standardError: Math.hypot(standardError, spread),
    low: Math.max(0, estimate - Math.hypot(estimate - low, 2 * spread)),
    high: Math.min(1, estimate + Math.hypot(high - estimate, 2 * spread)),
  };
}

function effectOf(shown: Shown<Counted>, exact: GroupEffect, noise: Noise): GroupEffect {
  const people = noise.most(exact.people, shown.exact.people, shown.people);
  const calls = noise.most(exact.calls, shown.exact.calls, shown.calls, noise.listings);
  // Otherwise one person's calls could decide whether there is an estimate.
  const isClear = calls > MIN_EVIDENCE + REACH * noise.listings;
  const noisy = (effect: Estimate | null): Estimate | null =>
    isClear && effect
      ? cutToRange(noise.estimate(effect, EFFECT_NOISE * effect.standardError))
      : null;
  const listedEffect = noisy(exact.listedEffect);
  return {
    people,
    comparisons: Math.max(calls, noise.count(exact.comparisons, noise.rows)),
    calls,
    callEffect: noisy(exact.callEffect),
    listedEffect,
    per100Calls: listedEffect && scaled(listedEffect, 100),
    group: shown.group,
    differs: false,
  };
}

function withDifferences(breakdowns: readonly Breakdown[]): Breakdown[] {
  const tried = sum(breakdowns.map(({ groups }) => groups.length));
  return breakdowns.map(({ by, groups }) => ({
    by,
    groups: groups.map((one, k) => ({
      ...one,
      differs: standsOut(one, groups.toSpliced(k, 1), tried),
    })),
  }));
}

function equityOf(
  shown: readonly Shown<GroupEquity>[],
  effects: readonly GroupEffect[],
  totals: Totals,
  noise: Noise,
): GroupEquity[] {
  const allPeople = Math.max(totals.people, sum(shown.map(({ people }) => people)));
  const allCalls = Math.max(totals.calls, sum(shown.map(({ calls }) => calls)));
  const draws = Math.max(1, totals.listedPeople);
  return shown.map(({ exact, group, people, calls }) => ({
    group,
    people,
    calls,
    shareOfPeople: shareOf(people, allPeople, allPeople, PEOPLE),
    shareOfCalls: allCalls > 0 ? shareOf(calls, allCalls, draws, noise.listings) : null,
    neverListed: shareOf(
      noise.count(exact.neverListed.estimate * exact.people),
      people,
      people,
      PEOPLE,
    ),
    per100Calls: effects.find((effect) => effect.group === group)?.per100Calls ?? null,
    // The longest of all is one person's.
    longestWait: 0,
    meanLongestWait: noise.estimate(exact.meanLongestWait, noise.listings / people),
  }));
}

/** Who got the calls, and their effect in the next period, for the groups that a viewer sees. */
export function viewerGroups(
  audit: Audit,
  totals: Totals,
  noise: Noise,
): { equity: Equity[]; breakdowns: Breakdown[] } {
  const effectsBy = (by: string): readonly GroupEffect[] =>
    audit.effects.at(0)?.breakdowns.find((one) => one.by === by)?.groups ?? [];
  const effectsAmong = (shown: readonly Shown<Counted>[], by: string): GroupEffect[] =>
    shown.flatMap((one) => {
      const exact = effectsBy(by).find(({ group }) => group === one.exact.group);
      return exact ? effectOf(one, exact, noise) : [];
    });

  const states = effectsAmong(shownAmong(effectsBy(BY_STATE), noise), BY_STATE);
  const breakdowns = [{ by: BY_STATE, groups: states }];
  const equity = audit.equity.flatMap(({ by, auditOnly, groups }) => {
    const named = groups.filter(({ group }) => by === 'site' || !BAND.test(nameOf(group)));
    const shown = shownAmong(named, noise);
    if (shown.length === 0) return [];
    const effects = effectsAmong(shown, by);
    breakdowns.push({ by, groups: effects });
    return { by, auditOnly, suppressed: 0, groups: equityOf(shown, effects, totals, noise) };
  });
  return {
    equity,
    breakdowns: withDifferences(breakdowns.filter(({ groups }) => groups.length > 0)),
  };
}
