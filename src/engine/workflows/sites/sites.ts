import { subCohort } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { compareText } from '../../cohort/people.js';
import { hasDynamics } from '../../contracts/model.js';
import type { DynamicsModel } from '../../contracts/model.js';
import { categoryOf, membersOf, SMALLEST_GROUP } from '../../evaluation/groups.js';
import { InputError } from '../../input-error.js';
import { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { eligibility, Standing } from '../../selection/eligibility.js';
import type { Rules } from '../../selection/eligibility.js';
import { misfit } from '../trained-model.js';
import type { TrainedModel } from '../trained-model.js';

const MOST_SITES = 200;

export interface SiteStudySettings extends Rules {
  /** Calls in a period. */
  readonly budget: number;
  /** By default, the model's. */
  readonly discount?: number;
  readonly seed?: number;
  /** Each person's site as users spell it, or ''. By default, the feature `site`. */
  readonly site?: readonly string[];
}

/** The sites that are large enough to study, in order of name. */
export interface Sites {
  readonly names: readonly string[];
  /** Everyone who is or was at each. */
  readonly members: readonly Int32Array[];
  /** Those of them who can be called, now or after a cool-down or a rest. */
  readonly callable: readonly Int32Array[];
  /** How many more can be called, at other sites or none. */
  readonly elsewhere: number;
}

/** Some people from each site, as a cohort of their own. */
export interface SiteSample {
  readonly cohort: Cohort;
  /** Each one's position among the sites. */
  readonly site: Int32Array;
  readonly isWhole: boolean;
}

/** The share of a full course that the methods need. Two or three sites have little to learn. */
export function effortFor(siteCount: number): number {
  return Math.min(1, (siteCount / 4) ** 2);
}

export function dynamicsOf(trained: TrainedModel | undefined, cohort: Cohort): DynamicsModel {
  if (!trained || !hasDynamics(trained.model)) {
    throw new InputError(
      'This study needs a model that predicts what a call does. Train one, such as hierarchical, on a history that has calls.',
    );
  }
  const fault = misfit(trained, cohort);
  if (fault) throw new InputError(fault);
  return trained.model;
}

export function sitesOf(
  cohort: Cohort,
  period: number,
  { site, ...rules }: SiteStudySettings,
): Sites {
  const column = site
    ? categoryOf('site', site)
    : cohort.features.find(({ name }) => name === 'site');
  if (column?.kind !== 'category' || column.levels.length === 0) {
    throw new InputError('The beneficiaries have no sites. Add a "site" column to their file.');
  }
  const standing = eligibility(cohort, period, { ...rules, cooldown: 0, rest: undefined });
  const isCallable = (person: number): boolean => standing[person] === Standing.outranked;
  const { levels, codes } = column;
  const [, ...members] = membersOf(
    codes.map((code) => code + 1),
    levels.length + 1,
  );
  const callable = members.map((people) => people.filter(isCallable));
  const byName = (a: number, b: number): number => compareText(levels[a], levels[b]);
  const kept = [...levels.keys()]
    .filter((level) => callable[level].length >= SMALLEST_GROUP)
    .sort((a, b) => callable[b].length - callable[a].length || byName(a, b))
    .slice(0, MOST_SITES)
    .sort(byName);
  if (kept.length < 2) {
    throw new InputError(
      `This study needs two sites with ${SMALLEST_GROUP} or more people who can be called, and there ${kept.length === 1 ? 'is one' : 'are none'}. Check the "site" column, and that the history is up to date.`,
    );
  }
  const everyone = standing.filter((_, person) => isCallable(person)).length;
  return {
    names: kept.map((level) => levels[level]),
    members: kept.map((level) => members[level]),
    callable: kept.map((level) => callable[level]),
    elsewhere: everyone - sum(kept.map((level) => callable[level].length)),
  };
}

/** People with about `maxRows` of history. Small sites stay whole, and large ones share the rest evenly. */
export function sampleSites(
  cohort: Cohort,
  groups: readonly Int32Array[],
  maxRows: number,
  seed: number,
): SiteSample {
  const { start } = cohort.history;
  const rowsOf = (people: Int32Array): number =>
    people.reduce((rows, person) => rows + start[person + 1] - start[person], 0);
  const rows = groups.map(rowsOf);
  const siteOf = new Int32Array(cohort.ids.length).fill(-1);
  let left = maxRows;
  [...groups.keys()]
    .sort((a, b) => rows[a] - rows[b])
    .forEach((site, done) => {
      const people = groups[site];
      const kept = Math.min(1, left / (groups.length - done) / Math.max(1, rows[site]));
      const drawn = new Random(seed, 'site', site).sample(
        people.length,
        Math.ceil(kept * people.length),
      );
      for (const i of drawn) siteOf[people[i]] = site;
      left -= kept * rows[site];
    });
  const chosen = siteOf.map((_, person) => person).filter((person) => siteOf[person] >= 0);
  return {
    cohort: subCohort(cohort, chosen),
    site: chosen.map((person) => siteOf[person]),
    isWhole: sum(rows) <= maxRows,
  };
}

export function sampleWarnings({ cohort, isWhole }: SiteSample): string[] {
  return isWhole
    ? []
    : [`It read the histories of a random sample of ${cohort.ids.length} people.`];
}
