import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { dealFolds, positionsWhere } from '../cohort/folds.js';
import { portion } from '../contracts/learner.js';
import type { OnProgress } from '../contracts/learner.js';
import { membersOf } from '../evaluation/groups.js';
import { carriesEvidence, MIN_EVIDENCE } from '../evaluation/log.js';
import { InputError } from '../input-error.js';
import { sum } from '../numeric/statistics.js';
import { checkSettings, DEFAULT_DISCOUNT } from './settings.js';
import { advisedSites } from './sites/advised-sites.js';
import { advisorLog } from './sites/advisor-log.js';
import { adviceVerdict, adviceWarnings, trustedOf } from './sites/advisor-report.js';
import type { Advisors, SiteAdvice } from './sites/advisor-report.js';
import { effectsIn, gainOverFirst } from './sites/held-out.js';
import { cellShares, worldOfLog } from './sites/logged-world.js';
import { panelOf } from './sites/panel.js';
import { LEARNERS_OF_ADVICE, learnPicks, rewardsUnder } from './sites/picks.js';
import { dynamicsOf, sampleSites, sampleWarnings, sitesOf } from './sites/sites.js';
import type { SiteStudySettings } from './sites/sites.js';
import type { TrainedModel } from './trained-model.js';

const MAX_ROWS = 600_000;
/** Shorter lists hold too few logged calls to compare at one site, and longer ones hardly differ. */
const [LEAST_DEPTH, MOST_DEPTH] = [0.2, 0.5];
const ASKING_SHARE = 0.6;

export interface AdvisorsSettings extends SiteStudySettings {
  /** Planners from the catalogue, to compare with Whittle's. By default, the baselines. */
  readonly advisors?: readonly string[];
}

/**
 * Finds which planner each site should trust. The methods learn in a simulation built from half of
 * each site's people, and a site leaves Whittle only if the other half's logs bear their pick out.
 */
export async function whichAdvisors(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  settings: AdvisorsSettings,
  { onProgress }: { onProgress?: OnProgress } = {},
): Promise<Advisors> {
  checkSettings(settings);
  const { budget, seed = 0, cooldown = 0 } = settings;
  const discount = settings.discount ?? trained?.report.discount ?? DEFAULT_DISCOUNT;
  const sites = sitesOf(cohort, (observedSpan(cohort)?.last ?? 0) + 1, settings);
  dynamicsOf(trained, cohort);
  const sizes = sites.callable.map(({ length }) => length);
  const share = Math.min(MOST_DEPTH, Math.max(1, budget) / (sum(sizes) + sites.elsewhere));
  // A cool-down sends the calls further down a ranking than one list goes.
  const depth = Math.min(MOST_DEPTH, Math.max(LEAST_DEPTH, share * (1 + cooldown)));

  const sample = sampleSites(cohort, sites.members, MAX_ROWS, seed);
  const panel = panelOf(sample.cohort, trained, { share, discount, seed }, settings.advisors);
  const log = advisorLog(sample, panel, {
    depth,
    seed,
    onProgress: portion(onProgress, 0, ASKING_SHARE),
  });
  if (!carriesEvidence(log)) {
    throw new InputError(
      `The latest periods have too few calls that were left to chance (${sum(log.action)}) to compare advisors. It takes ${MIN_EVIDENCE} at the least: keep some exploration on, and try later.`,
    );
  }
  const halves = dealFolds(sample.site.length, 2, seed, 'advisors');
  const [taught, heldOut] = [0, 1].map((half) =>
    positionsWhere(log.row.length, (i) => halves[log.person[i]] === half),
  );

  const world = worldOfLog(log, taught, sizes, discount);
  const mixes = log.listed.map((list) => cellShares(log, taught, sizes.length, (i) => list[i]));
  const simulation = advisedSites(world, mixes, share);
  const learning = { seed, onProgress: portion(onProgress, ASKING_SHARE, 1) };
  const picks = await learnPicks(simulation, sizes.length, learning);
  const rewards = panel.map((_, advisor) => rewardsUnder(simulation, sizes.length, advisor, seed));

  const effects = effectsIn(log, world);
  const challengers = sizes.map((_, site) => new Set(picks.map((of) => of[site]).filter(Boolean)));
  const among = Math.max(1, sum(challengers.map(({ size }) => size)));
  const heldOutSites = heldOut.map((i) => log.site[i]);
  const bySite = membersOf(heldOutSites, sizes.length).map((positions, site): SiteAdvice => {
    const rows = positions.map((k) => heldOut[k]);
    const advisors = panel.map(({ name }, d) => ({
      advisor: name,
      pickedBy: LEARNERS_OF_ADVICE.filter((_, method) => picks[method][site] === d),
      simulatedWorth: rewards[d][site],
      gain: d === 0 ? null : gainOverFirst(log, effects, rows, () => d, among),
    }));
    return {
      site: sites.names[site],
      people: sizes[site],
      heldOutCalls: sum(rows.map((i) => log.action[i])),
      trusted: trustedOf(advisors),
      advisors,
    };
  });
  return {
    simulated: true,
    verdict: adviceVerdict(bySite),
    depth,
    sites: bySite,
    methods: LEARNERS_OF_ADVICE.map((method, k) => ({
      method,
      departures: picks[k].filter(Boolean).length,
      gain: gainOverFirst(log, effects, heldOut, (i) => picks[k][log.site[i]], picks.length),
    })),
    warnings: [...sampleWarnings(sample), ...adviceWarnings(bySite, sites, log)],
  };
}
