import { inControlArms } from '../../engine/validity/control-arms.js';
import { whichAdvisors } from '../../engine/workflows/advisors.js';
import { badSeasons } from '../../engine/workflows/bad-seasons.js';
import type { Season } from '../../engine/workflows/sites/seasons.js';
import type { SiteStudySettings } from '../../engine/workflows/sites/sites.js';
import { spelledAsIn } from '../../files/audit/names.js';
import { unified } from '../../files/cohort/register.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import { controlRuleOf, rulesOf } from '../programs/settings.js';
import type { Settings } from '../programs/settings.js';
import { simulationKind } from './simulation-kind.js';
import type { Findings } from './simulation.entity.js';

const CALLS_ONLY =
  "The study spends the whole budget on calls, and leaves out the program's other actions.";

function studySettings(settings: Settings, { sites, trialArms }: ProgramCohort): SiteStudySettings {
  const { budget, discount, seed } = settings;
  const site = unified(sites.map((text) => text ?? ''));
  const excluded = inControlArms(trialArms, controlRuleOf(settings));
  return { ...rulesOf(settings), budget, discount, seed, site, excluded };
}

function noted<Found extends Findings>(found: Found, { otherActions }: Settings): Found {
  return otherActions.length > 0 ? { ...found, warnings: [...found.warnings, CALLS_ONLY] } : found;
}

export const badSeasonsJob = simulationKind(
  'bad-seasons',
  async ({ seasons }: { seasons?: Season[] }, { program: { settings }, load, onProgress }) => {
    const { trained, ...data } = await load();
    const study = studySettings(settings, data);
    const names = new Set(study.site);
    const siteBudgets = settings.siteBudgets.map(({ site, budget }) => ({
      site: spelledAsIn(names, site),
      budget,
    }));
    const asked = { ...study, seasons, siteBudgets };
    return noted(await badSeasons(data.cohort, trained, asked, { onProgress }), settings);
  },
);

export const advisorsJob = simulationKind(
  'advisors',
  async ({ advisors }: { advisors?: string[] }, { program: { settings }, load, onProgress }) => {
    const { trained, ...data } = await load({ pastFeatures: true });
    const asked = { ...studySettings(settings, data), advisors };
    return noted(await whichAdvisors(data.cohort, trained, asked, { onProgress }), settings);
  },
);
