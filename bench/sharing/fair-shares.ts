import { sum } from '../../src/engine/numeric/statistics.js';
import type { FairShares } from '../../src/engine/selection/shares/shares.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import type { MadeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';
import { meanAndError, printTable } from '../measure.js';
import { categoryOf, COOLDOWN, EXPLORE, listening, livedWeeks } from './weeks.js';

const PEOPLE = 4000;
const BUDGET = 200;
const WEEKS = 52;
const SEEDS = [1, 2, 3, 4, 5];

interface Rules extends Partial<Pick<FairShares, 'split' | 'longestWait'>> {
  readonly floor?: number;
  readonly cap?: number;
}

const RULES: Record<string, Rules> = {
  None: {},
  'At least 45 calls a site': { floor: 45 },
  'At most 60 calls a site': { cap: 60 },
  'A wait of at most 40 weeks': { longestWait: 40 },
  'Worst-off site first': { split: 'worst-off-first' },
};

function sharesOf(
  { cohort }: MadeUpProgram,
  { floor = 0, cap = Infinity, ...rules }: Rules,
): FairShares {
  const { levels, codes } = categoryOf(cohort, 'site');
  return {
    split: 'most-good',
    ...rules,
    groups: levels.map((name) => ({ name, floor, cap })),
    group: codes,
  };
}

function live(
  program: MadeUpProgram,
  shares: FairShares,
  budget: number,
  seed: number,
): Record<'listeners' | 'worstSite' | 'fewest' | 'longest', number> {
  const { group, groups } = shares;
  const bySite = (
    people: Iterable<number>,
    weigh: (person: number) => number,
    totals = groups.map(() => 0),
  ): number[] => {
    for (const person of people) totals[group[person]] += weigh(person);
    return totals;
  };
  const sizes = bySite(group.keys(), () => 1);
  const heard = groups.map(() => 0);
  const last = new Int32Array(PEOPLE);
  let [week, fewest, longest] = [0, Infinity, 0];
  for (const { listed, states } of livedWeeks(program, { weeks: WEEKS, budget, seed, shares })) {
    bySite(group.keys(), (person) => states[person] / WEEKS, heard);
    fewest = Math.min(fewest, ...bySite(listed, () => 1));
    longest = Math.max(longest, ++week - last.reduce((a, b) => Math.min(a, b)));
    for (const person of listed) last[person] = week;
  }
  const worstSite = 100 * Math.min(...heard.map((count, site) => count / sizes[site]));
  return { listeners: sum(heard), worstSite, fewest, longest };
}

function overAYear(): void {
  const programs = SEEDS.map((seed) => madeUpProgram({ people: PEOPLE, weeks: 1, seed }));
  const runs = (rules: Rules, budget = BUDGET): ReturnType<typeof live>[] =>
    programs.map((program, i) => live(program, sharesOf(program, rules), budget, SEEDS[i]));
  const uncalled = runs({}, 0);
  const rows = Object.entries(RULES).map(([name, rules]) => {
    const lived = runs(rules);
    return {
      Rules: name,
      'Listeners added a week': meanAndError(
        lived.map(({ listeners }, i) => listeners - uncalled[i].listeners),
        1,
      ),
      'Listening at the worst site, %': meanAndError(
        lived.map(({ worstSite }) => worstSite),
        1,
      ),
      'Fewest calls of a site in a week': Math.min(...lived.map(({ fewest }) => fewest)),
      'Longest wait, weeks': Math.max(...lived.map(({ longest }) => longest)),
    };
  });
  printTable(`${WEEKS} weeks of ${BUDGET} calls for ${PEOPLE} made-up people at four sites`, rows);
}

async function statedCost(): Promise<void> {
  const asked = Object.entries(RULES).filter(
    ([, rules]) => rules.floor ?? rules.cap ?? rules.split,
  );
  const costs = asked.map(() => ({ stated: [] as number[], real: [] as number[] }));
  for (const seed of SEEDS) {
    const program = madeUpProgram({ people: PEOPLE, callShare: 0.1, seed });
    const { cohort, states } = program;
    const trained = await train(cohort, { method: 'hierarchical', budget: BUDGET, seed });
    const settings = { budget: BUDGET, explore: EXPLORE, cooldown: COOLDOWN, seed };
    const plain = plan(cohort, trained, settings).propensity;
    asked.forEach(([, rules], k) => {
      const { shares, propensity } = plan(cohort, trained, {
        ...settings,
        shares: sharesOf(program, rules),
      });
      const gain = (i: number): number =>
        listening(program, i, 1, states[i]) - listening(program, i, 0, states[i]);
      const engaged = shares?.total.engaged;
      costs[k].stated.push(engaged ? engaged.plain - engaged.fair : NaN);
      costs[k].real.push(sum(plain.map((chance, i) => (chance - propensity[i]) * gain(i))));
    });
  }
  printTable(
    "One list's cost in listeners, as a learned model states it and in truth",
    asked.map(([name], k) => ({
      Rules: name,
      Stated: meanAndError(costs[k].stated, 1),
      True: meanAndError(costs[k].real, 1),
    })),
  );
}

export default async function (): Promise<void> {
  overAYear();
  await statedCost();
}
