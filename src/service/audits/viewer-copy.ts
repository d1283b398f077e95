import { SMALLEST_GROUP } from '../../engine/evaluation/groups.js';
import { scaled } from '../../engine/numeric/intervals.js';
import type { Estimate } from '../../engine/numeric/statistics.js';
import type { Overlap } from '../../engine/validity/overlap.js';
import type { Audit, Coverage } from '../../engine/workflows/audit.js';
import type { ActionAudit } from '../../engine/workflows/audit/actions.js';
import type { HorizonEffect, Measures } from '../../engine/workflows/audit/measure.js';
import { verdictOf } from '../../engine/workflows/audit/verdict.js';
import {
  effectWarnings,
  idleWarnings,
  sampleWarnings,
  trialWarnings,
} from '../../engine/workflows/audit/warnings.js';
import { WEEK_MS } from '../platform/clock.js';
import type { AuditDocument } from './audit.entity.js';
import { Noise, PEOPLE, REACH } from './noise.js';
import { viewerGroups } from './viewer-groups.js';
import { viewerOperations, viewerSites, within } from './viewer-operations.js';
import { viewerTrial } from './viewer-trial.js';

const NO_ESTIMATE = "The data cannot bear an estimate. An analyst's copy names the cause.";
const NO_HEALTH = {
  model: null,
  calibration: [],
  drift: null,
  agreement: null,
  retrainingDue: null,
  reasons: [],
};

function periodsIn({ unit, from, to }: Coverage): number {
  const weeks = (Date.parse(to) - Date.parse(from)) / WEEK_MS;
  return 1 + (unit === 'week' ? weeks : Number(to) - Number(from));
}

/**
 * The estimate comes through a fitted model, and is no ratio of counts. But an exact interval over
 * its exact error is Student's quantile, which gives the number of people.
 */
function headline(effect: Estimate | null): Estimate | null {
  return effect && { ...effect, standardError: Number(effect.standardError.toPrecision(2)) };
}

function overlapOf(exact: Overlap, people: number, noise: Noise): Overlap {
  const { listings, rows } = noise;
  const calls = noise.count(exact.calls, listings);
  const comparisons = Math.max(calls, noise.count(exact.comparisons, rows));
  const [certain, trimmed] = [exact.certain, exact.trimmed].map((count) => noise.rare(count, rows));
  const estimated = noise.most(exact.estimated, exact.comparisons, comparisons, rows);
  return {
    allCalls: calls + noise.rare(exact.allCalls - exact.calls, listings),
    transitions: comparisons + certain + trimmed,
    comparisons,
    calls,
    people: Math.min(people, noise.count(exact.people)),
    certain,
    trimmed,
    // Whether any were estimated is the basis of the verdict.
    estimated: exact.estimated > 0 ? Math.max(PEOPLE, estimated) : 0,
    expectedCalls: noise.count(exact.expectedCalls, listings),
    mismatched: exact.mismatched,
    lowestPropensity: null,
    highestPropensity: null,
    effectiveCalls: noise.count(exact.effectiveCalls, listings),
    effectiveControls: noise.count(exact.effectiveControls, rows),
    rawDifference: null,
  };
}

function horizonOf(exact: HorizonEffect, overlap: Overlap, noise: Noise): HorizonEffect {
  const { horizon } = exact;
  const listedEffect = headline(exact.listedEffect);
  const isNext = horizon === 1;
  return {
    horizon,
    laterListings: headline(exact.laterListings),
    people: isNext ? overlap.people : noise.count(exact.people),
    comparisons: isNext ? overlap.comparisons : noise.count(exact.comparisons, noise.rows),
    calls: isNext ? overlap.calls : noise.count(exact.calls, noise.listings),
    callEffect: headline(exact.callEffect),
    listedEffect,
    per100Calls: listedEffect && scaled(listedEffect, 100),
    breakdowns: [],
  };
}

/** Only where it bears on the verdict. */
function missingOf({ missing }: Audit, { calls }: Overlap, noise: Noise): Measures['missing'] {
  if (!missing?.bounds) return null;
  const scale = 2 / Math.max(PEOPLE, calls);
  const noisy = (share: number): number => Math.min(1, Math.max(0, share + noise.draw(scale)));
  return {
    listed: noisy(missing.listed),
    unlisted: noisy(missing.unlisted),
    difference: noise.estimate(missing.difference, scale),
    bounds: noise.bounds(missing.bounds, scale),
  };
}

function measuresOf(audit: Audit, people: number, noise: Noise): Measures {
  const overlap = overlapOf(audit.overlap, people, noise);
  const listedEffect = headline(audit.isolatedCall?.listedEffect ?? null);
  return {
    overlap,
    obstacle: audit.obstacle && NO_ESTIMATE,
    effects: audit.effects.map((effect) => horizonOf(effect, overlap, noise)),
    isolatedCall: audit.isolatedCall && listedEffect && { ...audit.isolatedCall, listedEffect },
    missing: missingOf(audit, overlap, noise),
  };
}

function actionOf(exact: ActionAudit, noise: Noise): ActionAudit {
  const { action, name, cost, obstacle, effects } = exact;
  const listed = noise.count(exact.listed, noise.listings);
  return {
    ...{ action, name, cost, listed },
    reached: noise.done(exact.reached, exact.listed, listed, noise.listings),
    obstacle: obstacle && NO_ESTIMATE,
    effects: effects.map(({ horizon, listedEffect, averageEffect }) => ({
      horizon,
      listedEffect: headline(listedEffect),
      averageEffect: headline(averageEffect),
    })),
    warnings: ["Its caveats hold exact counts, and are in an analyst's copy."],
  };
}

function aboutNoise({ listings }: Noise): string {
  return `So that no two audits can be compared to single someone out, this copy leaves out small groups, and its counts are approximate: of people, by about ${PEOPLE}, and of calls, by about ${listings}. A count under ${REACH + 1} times that may show as 0.`;
}

/**
 * An audit as a viewer gets it, made from the stored `figures` alone. Every member is named here,
 * and every sentence with a count is written anew, so that nothing exact slips through.
 */
export function viewerCopy(
  { auditId, figures }: Omit<AuditDocument, 'page'>,
  secret: string,
): Audit {
  const audit = JSON.parse(figures) as Audit;
  const { unit, from, to, dataCutoff, sites, stateCount, seed } = audit.coverage;
  const noise = new Noise(secret, auditId, periodsIn(audit.coverage));
  const people = Math.max(SMALLEST_GROUP, noise.count(audit.coverage.people));
  const sample = audit.coverage.sample && Math.min(people, noise.count(audit.coverage.sample));
  const measures = measuresOf(audit, people, noise);
  const { trialDesign, covariates, actions } = audit;
  const trial = trialDesign && viewerTrial({ trial: audit.trial ?? [], trialDesign }, noise);
  const operations = viewerOperations(audit.operations, people, noise);
  const totals = {
    people,
    listedPeople: operations.people.listed,
    calls: operations.total.listed,
  };
  const { equity, breakdowns } = viewerGroups(audit, totals, noise);
  const shownSites = equity.find(({ by }) => by === 'site')?.groups.map(({ group }) => group);
  const { finding, basis, details } = audit.verdict;
  // The verdict ends with a sentence on each other action, which holds only its effect.
  const onActions = actions ? details.slice(details.length + 1 - actions.length) : [];
  return {
    approximate: true,
    verdict: {
      ...{ finding, basis, headline: audit.verdict.headline },
      details: [...verdictOf(measures, trial, unit).details, ...onActions],
    },
    callEffect: headline(audit.callEffect),
    listedEffect: headline(audit.listedEffect),
    warnings: [
      aboutNoise(noise),
      ...(trial ? trialWarnings(trial) : []),
      ...sampleWarnings(sample, people),
      ...effectWarnings(measures, unit, { hasCovariates: !!covariates, forViewer: true }),
      ...idleWarnings(audit.operations, unit),
    ],
    coverage: { unit, from, to, dataCutoff, sites, people, sample, stateCount, seed },
    ...(covariates && { covariates }),
    ...trial,
    ...measures,
    effects: measures.effects.map((effect, k) => (k === 0 ? { ...effect, breakdowns } : effect)),
    ...(actions && { actions: actions.map((action) => actionOf(action, noise)) }),
    equity,
    health: NO_HEALTH,
    operations: {
      ...operations,
      bySite: viewerSites(audit.operations, shownSites ?? [], noise).map((site) =>
        within(operations.total, site),
      ),
    },
  };
}
