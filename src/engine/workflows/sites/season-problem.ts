import { observedSpan } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { transitionsOf } from '../../cohort/transitions.js';
import { forecast } from '../../evaluation/forecast.js';
import { InputError } from '../../input-error.js';
import type { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { siteWorld } from '../../simulation/site-world.js';
import type { SiteWorld } from '../../simulation/site-world.js';
import { checkSettings, DEFAULT_DISCOUNT } from '../settings.js';
import type { TrainedModel } from '../trained-model.js';
import { highestFirst, splitOfOneList } from './division.js';
import type { Division, Split } from './division.js';
import { worldOfModel } from './kinds.js';
import { seasonShifts, shiftedArms } from './season-shifts.js';
import { loggedSeasons } from './seasons.js';
import type { LoggedSeason, Season } from './seasons.js';
import { dynamicsOf, sampleSites, sampleWarnings, sitesOf } from './sites.js';
import type { Sites, SiteStudySettings } from './sites.js';

const MAX_ROWS = 600_000;
/** With fewer calls than this in a season, a site's own log says little. */
const FEW_CALLS = 20;

export interface BadSeasonsSettings extends SiteStudySettings {
  /** By default, three equal stretches of the history. */
  readonly seasons?: readonly Season[];
  /** The sites that have budgets of their own now. The others share one list. */
  readonly siteBudgets?: readonly { readonly site: string; readonly budget: number }[];
}

export interface SeasonProblem {
  readonly sites: Sites;
  readonly seasons: readonly LoggedSeason[];
  readonly division: Division;
  readonly present: Split;
  /** Each season as it most likely was or, given `random`, as it may have been. */
  readonly worldsOf: (random?: Random) => SiteWorld[];
  readonly warnings: readonly string[];
}

/** What is left to divide, once those at no listed site have their share by size. */
function budgetToDivide({ callable, elsewhere }: Sites, budget: number, reach: number): number {
  const people = sum(callable.map(({ length }) => length));
  const left = Math.floor((budget * people) / (people + elsewhere));
  if (left < callable.length) {
    throw new InputError(
      `The budget leaves ${left} calls for ${callable.length} sites, and each needs one. Raise the budget.`,
    );
  }
  if (left >= reach * people) {
    throw new InputError(
      'The budget reaches everyone who can be called, so there is nothing to divide.',
    );
  }
  return left;
}

function presentSplit(
  division: Division,
  { names }: Sites,
  { siteBudgets = [] }: BadSeasonsSettings,
): Split {
  const own = names.map((name) => siteBudgets.find(({ site }) => site === name)?.budget);
  // What is kept back is kept from every split alike, so that they are compared at one budget.
  const scale = Math.min(1, division.budget / sum(own.map((calls = 0) => calls)));
  const least = Float64Array.from(own, (calls = 0) => scale * calls);
  const most = least.map((calls, site) => (own[site] === undefined ? Infinity : calls));
  return splitOfOneList(division, division.usual, least, most);
}

/** Reads a program's sites and seasons from its logs. */
export function seasonProblem(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  settings: BadSeasonsSettings,
): SeasonProblem {
  checkSettings(settings);
  const { seed = 0, cooldown = 0 } = settings;
  const discount = settings.discount ?? trained?.report.discount ?? DEFAULT_DISCOUNT;
  const period = observedSpan(cohort)?.last ?? 0;
  const sites = sitesOf(cohort, period + 1, settings);
  const model = dynamicsOf(trained, cohort);
  const reach = 1 / (1 + cooldown);
  const budget = budgetToDivide(sites, settings.budget, reach);

  const past = sampleSites(cohort, sites.members, MAX_ROWS, seed);
  const transitions = transitionsOf(past.cohort);
  const seasons = loggedSeasons(transitions, cohort.calendar, settings.seasons);
  const { next } = forecast(model, past.cohort, discount);
  const sizes = sites.callable.map(({ length }) => length);
  const shifts = seasonShifts(seasons, transitions, next, past.site, sizes.length);

  const today = sampleSites(cohort, sites.callable, MAX_ROWS, seed);
  const { world: usual, indices } = worldOfModel(model, today, sizes, { period, discount });
  const division = { usual, order: highestFirst(indices), reach, budget, discount };
  const worldsOf = (random?: Random): SiteWorld[] =>
    shifts.map(({ level, call }) =>
      siteWorld({ ...usual, arms: shiftedArms(usual.arms, level(random), call(random)) }, discount),
    );

  const thin = seasons.filter(({ calls }) => calls < FEW_CALLS * sizes.length);
  const warnings = [
    ...sampleWarnings(past),
    ...thin.map(
      ({ name, calls }) =>
        `The season "${name}" has only ${calls} calls for ${sizes.length} sites, so little is known of how its sites differed.`,
    ),
  ];
  if (sites.elsewhere > 0) {
    warnings.push(
      `Some people are at no site, or at one too small to study. They keep their share of the budget by size: ${settings.budget - budget} calls.`,
    );
  }
  if (!trained?.report.evaluation?.beatsRandom) {
    warnings.push(
      'The model is not shown to beat random calling, and this simulation rests on it.',
    );
  }
  const present = presentSplit(division, sites, settings);
  return { sites, seasons, division, present, worldsOf, warnings };
}
