import { Random } from '../../src/engine/numeric/random.js';
import { mean, sum } from '../../src/engine/numeric/statistics.js';
import { assignCallers, NOBODY } from '../../src/engine/selection/callers/assign.js';
import type { Continuity } from '../../src/engine/selection/callers/assign.js';
import { MEMORY } from '../../src/engine/selection/callers/forecast.js';
import type { Spell } from '../../src/engine/selection/callers/forecast.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { meanAndError, printTable, verdict } from '../measure.js';
import { categoryOf, livedWeeks } from './weeks.js';

const WEEKS = 30;
const SEEDS = [1, 2, 3, 4, 5];
const TEAM = 5;
const LANGUAGES = 4;
/** Who on a team speaks each of the made-up languages, from the commonest. */
const SPEAKERS = [[0, 1, 2, 3], [2, 3, 4], [0, 4], [1]];
const FEWER_HANDOVERS = 80;
const HEAVIER = 10;

interface Setting {
  readonly people: number;
  readonly sites: number;
  readonly budget: number;
  readonly languages?: boolean;
  /** The chance that a caller is away for a week. */
  readonly absence?: number;
}

const SETTINGS: Record<string, Setting> = {
  '50 calls each': { people: 10_000, sites: 2, budget: 500 },
  '50 calls each, four languages': { people: 10_000, sites: 2, budget: 500, languages: true },
  '50 calls each, four languages, away 1 week in 25': {
    ...{ people: 10_000, sites: 2, budget: 500 },
    ...{ languages: true, absence: 0.04 },
  },
  '6 calls each': { people: 10_000, sites: 10, budget: 300 },
  '6 calls each, four languages': { people: 10_000, sites: 10, budget: 300, languages: true },
};

type Policy = Omit<Continuity, 'spells'> | undefined;

const POLICIES: Record<string, Policy> = {
  'Dynamic window': { slack: HEAVIER / 100 },
  'Window of 1': { slack: HEAVIER / 100, window: 1 },
  'Dynamic, no slack': { slack: 0 },
};

/** Each week's list, and who may call the people of each site and language in that week. */
interface Year {
  readonly sites: number;
  readonly choiceOf: Int32Array;
  readonly weeks: { listed: readonly number[]; choices: number[][] }[];
}

function yearOf({ people, sites, budget, languages, absence = 0 }: Setting, seed: number): Year {
  const program = madeUpProgram({ people, weeks: 1, seed });
  const { codes } = categoryOf(program.cohort, 'language');
  const random = new Random(seed, 'absences');
  const weeks = Array.from(livedWeeks(program, { weeks: WEEKS, budget, seed }), ({ listed }) => {
    const choices = Array.from({ length: sites }, (_, site) => {
      const present = [...new Array(TEAM).keys()].filter(() => !random.chance(absence));
      return SPEAKERS.map((speakers) => {
        const suited = present.filter((one) => languages && speakers.includes(one));
        return (suited.length > 0 ? suited : present).map((one) => site * TEAM + one);
      });
    });
    return { listed, choices: choices.flat() };
  });
  return {
    sites,
    weeks,
    choiceOf: codes.map((code, person) => (person % sites) * LANGUAGES + code),
  };
}

/** `heaviest` is the mean over weeks of the program's heaviest load, and `atSite` that of a site's. */
function staff(
  { sites, choiceOf, weeks }: Year,
  policy: Policy,
): Record<'handovers' | 'heaviest' | 'atSite' | 'window', number> {
  type Listing = { week: number; caller: number; gap: number | null };
  const latest = new Map<number, Listing>();
  const listings: Listing[][] = [];
  const tallies = weeks.map(({ listed, choices }, week) => {
    const earlier = listed.map((person) => latest.get(person));
    for (const listing of earlier) if (listing) listing.gap = week - listing.week;
    const spells = listings
      .slice(-MEMORY)
      .flat()
      .map(({ week: then, caller, gap }): Spell => ({ caller, gap, age: week - then, count: 1 }));
    const { callers, windows } = assignCallers({
      callerCount: sites * TEAM,
      choices,
      people: listed.map((person, i) => ({
        choice: choiceOf[person],
        familiar: earlier[i]?.caller,
      })),
      continuity: policy && { ...policy, spells },
    });
    listings.push(Array.from(callers, (caller) => ({ week, caller, gap: null })));
    listed.forEach((person, i) => latest.set(person, listings[week][i]));
    const loads = Array.from({ length: sites }, () => new Array<number>(TEAM).fill(0));
    for (const one of callers) if (one !== NOBODY) loads[Math.floor(one / TEAM)][one % TEAM]++;
    return {
      handovers: earlier.filter((listing, i) => listing && listing.caller !== callers[i]).length,
      heaviest: loads.map((team) => Math.max(...team)),
      window: mean(windows),
    };
  });
  return {
    handovers: sum(tallies.map(({ handovers }) => handovers)),
    heaviest: mean(tallies.map(({ heaviest }) => Math.max(...heaviest))),
    atSite: mean(tallies.map(({ heaviest }) => mean(heaviest))),
    window: mean(tallies.map(({ window }) => window)),
  };
}

export default function (): Promise<void> {
  const rows = Object.entries(SETTINGS).flatMap(([name, setting]) => {
    const years = SEEDS.map((seed) => yearOf(setting, seed));
    const afresh = years.map((year) => staff(year, undefined));
    return Object.entries(POLICIES).map(([policyName, policy]) => {
      const kept = years.map((year) => staff(year, policy));
      const change = (key: keyof (typeof kept)[number]): number[] =>
        kept.map((one, i) => 100 * (one[key] / afresh[i][key] - 1));
      const fewer = change('handovers').map((percent) => -percent);
      const heavier = Math.max(mean(change('heaviest')), mean(change('atSite')));
      return {
        Program: name,
        Planning: policyName,
        'Mean window': mean(kept.map(({ window }) => window)).toFixed(1),
        'Fewer handovers, %': meanAndError(fewer, 1),
        'Heaviest load, % more': meanAndError(change('heaviest'), 1),
        "Each site's heaviest, % more": meanAndError(change('atSite'), 1),
        Target: verdict(mean(fewer) >= FEWER_HANDOVERS && heavier <= HEAVIER),
      };
    });
  });
  printTable(`Against dealing afresh, over ${WEEKS} weeks of made-up lists`, rows);
  return Promise.resolve();
}
