import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { featuresAt } from '../cohort/covariates.js';
import { samplePeople } from '../cohort/sample.js';
import { callProbes } from './leaks/call-probes.js';
import { drawProbe } from './leaks/draw.js';
import { levelsOf } from './leaks/levels.js';
import type { Knowledge } from './leaks/probe.js';
import { stateProbes } from './leaks/state-probes.js';
import { propensitiesHold } from './logged-propensities.js';

/** The chance that any of a program's honest features fails any test. */
const FALSE_ALARM = 0.001;
/** 20,000 people for 12 weeks. A leak that so many do not show is too faint to matter. */
const MOST_ROWS = 240_000;
/** A site is known beforehand, though an outage or a shared draw can make it seem to know more. */
const SITE = 'site';

const FINDINGS: Record<Knowledge, string> = {
  draw: 'it tells who was called better than the logged propensities do',
  calls: 'it restates who was called',
  states: 'it restates the states in the history',
  results: 'it restates what followed each last call',
};

/** A feature that was filled in after the calls. */
export interface Leak {
  readonly name: string;
  readonly knowledge: Knowledge;
}

/**
 * The features that know the history's luck: which rows the draw picked, or how the states fell
 * out. The sample has a seed of its own, so that plans and audits leave out the same features.
 */
export function leaksIn(whole: Cohort): Leak[] {
  if (whole.features.every(({ name }) => name === SITE)) return [];
  const sample = samplePeople(whole, MOST_ROWS);
  const cohort = sample ? subCohort(whole, sample) : whole;
  // A feature that changes has its later values only on later rows, so only its first can leak.
  const features = featuresAt(cohort, -Infinity).filter(({ name }) => name !== SITE);
  const logged = propensitiesHold(cohort);
  const probes = [
    ...(logged ? [drawProbe(cohort)] : []),
    ...callProbes(cohort, (row) => !logged || Number.isNaN(cohort.history.propensity[row])),
    ...stateProbes(cohort),
  ];
  const errorRate = FALSE_ALARM / (features.length * probes.length);
  return features.flatMap((feature) => {
    const levels = levelsOf(feature);
    const failed = probes.find((probe) => probe.finds(levels, errorRate));
    return failed ? { name: feature.name, knowledge: failed.knowledge } : [];
  });
}

export function leakWarning({ name, knowledge }: Leak): string {
  return `The feature "${name}" is left out. It seems to have been filled in after the calls: ${FINDINGS[knowledge]}. Give its values from before the history began, or remove it.`;
}

export function isSound(leaks: readonly Leak[]): (column: { name: string }) => boolean {
  return ({ name }) => !leaks.some((leak) => leak.name === name);
}

/** The cohort as if the register had never held these columns. */
export function without(cohort: Cohort, leaks: readonly Leak[]): Cohort {
  if (leaks.length === 0) return cohort;
  const covariates = cohort.history.covariates?.filter(isSound(leaks));
  return {
    ...cohort,
    features: cohort.features.filter(isSound(leaks)),
    history: { ...cohort.history, covariates: covariates?.length ? covariates : undefined },
  };
}

/** What every fit starts from, with a warning for each feature that was left out. */
export function withoutLeaks(whole: Cohort): { cohort: Cohort; warnings: string[] } {
  const leaks = leaksIn(whole);
  return { cohort: without(whole, leaks), warnings: leaks.map(leakWarning) };
}
