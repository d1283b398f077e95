import { observedSpan, subCohort } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { featuresAt } from '../../cohort/covariates.js';
import { positionsWhere } from '../../cohort/folds.js';
import { pickFeature } from '../../cohort/people.js';
import type { CategoryFeature, Feature } from '../../cohort/people.js';
import { periodLabel } from '../../cohort/periods.js';
import { enrolledIn } from '../../evaluation/audit/range.js';
import type { Range } from '../../evaluation/audit/range.js';
import { categoryOf, groupingOf, SMALLEST_GROUP } from '../../evaluation/groups.js';
import type { Grouping } from '../../evaluation/groups.js';
import { isSound, without } from '../../validity/leaks.js';
import type { Leak } from '../../validity/leaks.js';
import { InputError } from '../../input-error.js';
import type { AuditSettings } from './settings.js';

const SITE = 'site';
const MOST_NAMED = 12;

/** The people and periods that an audit covers. */
export interface Scope {
  readonly cohort: Cohort;
  /** Each one's position in the whole cohort. */
  readonly chosen: Int32Array;
  readonly range: Range;
  /** The last period with a state. */
  readonly cutoff: number;
  readonly sites?: CategoryFeature;
  /** Those that are kept from every model. */
  readonly auditFeatures: readonly Feature[];
  /** By site, then by every other feature. */
  readonly groupings: readonly (Grouping & { readonly auditOnly: boolean })[];
}

export function quoted(names: readonly string[]): string {
  const shown = names.slice(0, MOST_NAMED).map((name) => `"${name}"`);
  return (names.length > MOST_NAMED ? [...shown, 'and more'] : shown).join(', ');
}

function rangeOf(cohort: Cohort, settings: AuditSettings): Range & { cutoff: number } {
  const span = observedSpan(cohort);
  if (!span) throw new InputError('The history has no states, so there is nothing to audit.');
  const { period, action } = cohort.history;
  const last = period.reduce(
    (most, at, row) => (action[row] > 0 ? Math.max(most, at + 1) : most),
    span.last,
  );
  const { start = span.first, end = last } = settings;
  const label = (at: number): string => periodLabel(at, cohort.calendar);
  if (!Number.isSafeInteger(start) || !Number.isSafeInteger(end)) {
    throw new InputError('The start and end of an audit must be whole numbers of periods.');
  }
  const range = { start: Math.max(start, span.first), end: Math.min(end, last) };
  if (range.start < range.end) return { ...range, cutoff: span.last };
  throw new InputError(
    `There is no period to audit after ${label(start)} and up to ${label(end)}. The history runs from ${label(span.first)} to ${label(last)}, and an audit needs two periods or more.`,
  );
}

function siteTest({ site, onlySites = [] }: AuditSettings): (person: number) => boolean {
  if (onlySites.length === 0) return () => true;
  const known = categoryOf(SITE, site ?? []).levels;
  const stray = onlySites.find((name) => !known.includes(name));
  if (site && stray === undefined) return (person) => onlySites.includes(site[person]);
  const offer = known.length > 0 ? `The sites are ${quoted(known)}.` : 'Nobody has a site.';
  throw new InputError(`There is no site "${stray ?? ''}". ${offer}`);
}

export function scopeOf(whole: Cohort, settings: AuditSettings): Scope {
  const { site, trialArm, auditFeatures = [] } = settings;
  if ([site, trialArm].some((texts) => texts && texts.length !== whole.ids.length)) {
    throw new InputError("Give one site, and one trial arm, for each of the cohort's people.");
  }
  const { cutoff, ...range } = rangeOf(whole, settings);
  const atSite = siteTest(settings);
  const chosen = positionsWhere(whole.ids.length, (p) => atSite(p) && enrolledIn(whole, p, range));
  if (chosen.length < SMALLEST_GROUP) {
    throw new InputError(
      `There are too few people: an audit of fewer than ${SMALLEST_GROUP} could show nothing, and could point to one of them.`,
    );
  }
  const cohort = chosen.length === whole.ids.length ? whole : subCohort(whole, chosen);
  const category = (name: string, texts?: readonly string[]): CategoryFeature | undefined => {
    const feature =
      texts &&
      categoryOf(
        name,
        Array.from(chosen, (person) => texts[person]),
      );
    return feature?.levels.length ? feature : undefined;
  };
  const sites = category(SITE, site);
  const others = featuresAt(cohort, range.start).filter(({ name }) => !sites || name !== SITE);
  const hidden = auditFeatures
    .filter(({ name }) => !sites || name !== SITE)
    .map((one) => pickFeature(one, chosen));
  const groupings = [
    ...[...(sites ? [sites] : []), ...others].map((one) => ({
      ...groupingOf(one),
      auditOnly: false,
    })),
    ...hidden.map((one) => ({ ...groupingOf(one), auditOnly: true })),
  ].filter(({ names, suppressed }) => names.length > 1 || suppressed > 0);
  const arms = trialArm ? category('trial arm', trialArm) : cohort.trialArm;
  return {
    cohort: { ...cohort, trialArm: arms },
    chosen,
    range,
    cutoff,
    sites,
    auditFeatures: hidden,
    groupings,
  };
}

/** A leak would bias a breakdown as it would a model. */
export function leavingOut(scope: Scope, leaks: readonly Leak[]): Scope {
  const groupings = scope.groupings.filter(({ by }) => isSound(leaks)({ name: by }));
  const auditFeatures = scope.auditFeatures.filter(isSound(leaks));
  return { ...scope, cohort: without(scope.cohort, leaks), auditFeatures, groupings };
}

/** The same periods and groups, for some of the people. */
export function narrowed(scope: Scope, people: Int32Array): Scope {
  const pick = <T extends { codes: Int32Array }>(split: T): T => ({
    ...split,
    codes: people.map((person) => split.codes[person]),
  });
  return {
    ...scope,
    cohort: subCohort(scope.cohort, people),
    chosen: people.map((person) => scope.chosen[person]),
    sites: scope.sites && pick(scope.sites),
    auditFeatures: scope.auditFeatures.map((one) => pickFeature(one, people)),
    groupings: scope.groupings.map(pick),
  };
}
