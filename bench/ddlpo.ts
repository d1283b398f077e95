import { asMultiArms } from '../src/engine/bandit/multi-arms.js';
import { resolveOptions } from '../src/engine/contracts/options.js';
import { CALLS_ONLY } from '../src/engine/contracts/planner.js';
import type { Planner, Policy, Valuation } from '../src/engine/contracts/planner.js';
import { Random } from '../src/engine/numeric/random.js';
import { mean } from '../src/engine/numeric/statistics.js';
import { ddlpo } from '../src/engine/planners/ddlpo.js';
import { CHOOSERS } from '../src/engine/planners/ddlpo/act.js';
import { lagrangian } from '../src/engine/planners/lagrangian.js';
import type { Domain, World } from '../src/engine/simulation/domain.js';
import { armman } from '../src/engine/simulation/domains/armman.js';
import { sis } from '../src/engine/simulation/domains/sis.js';
import { synthetic } from '../src/engine/simulation/domains/synthetic.js';
import { cohortOfWorld, knownModel } from '../src/engine/simulation/known-model.js';
import { lifts } from '../src/engine/simulation/lift.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { atRandom, exact, following, myopic, restarts, rewardOf } from './ddlpo/arena.js';
import { SEEDS, shareOfLift, TARGET, trainOn } from './ddlpo/arena.js';
import type { Player } from './ddlpo/arena.js';
import { figure, meanAndError, printTable, verdict } from './measure.js';

const RUNS = 25;
const PROGRAM = { people: 20_000, known: 2000, budgetShare: 0.05, discount: 0.9 };

type Row = Record<string, string>;

async function onDomain(domain: Domain): Promise<Row[]> {
  const choosers = CHOOSERS.filter((name) => name !== 'whittle' || domain.costs.length === 2);
  const trials: number[][] = [];
  for (const seed of SEEDS) {
    const random = new Random(seed, 'ddlpo benchmark');
    const world = domain.world(domain.people, random);
    const policy = await trainOn(ddlpo, world, domain, { seed });
    const worlds = restarts(world, RUNS, random);
    const players: Player[] = [
      atRandom,
      exact,
      myopic,
      ...choosers.map((name) => following(policy, name)),
    ];
    trials.push(players.map((player) => rewardOf(player, domain, worlds)));
  }
  return ['random', 'lagrangian', 'myopic', ...choosers.map((name) => `ddlpo, ${name}`)].map(
    (planner, k) => {
      const shares = trials.map((trial) => shareOfLift(trial[k], trial[0], trial[1]));
      return {
        Domain: domain.name,
        Planner: planner,
        Reward: meanAndError(trials.map((trial) => trial[k])),
        'Share of lift': k < 2 ? String(k) : meanAndError(shares, 3),
        'At least 0.9': planner.startsWith('ddlpo') ? verdict(mean(shares) >= TARGET) : '',
      };
    },
  );
}

function timedValuation(
  planner: Planner,
  world: World,
  policy?: Policy,
): Valuation & { time: number } {
  const { people, budgetShare, discount } = PROGRAM;
  const told = {
    cohort: cohortOfWorld(world),
    model: knownModel(world),
    policy,
    discount,
    seed: 0,
  };
  const brief = {
    options: resolveOptions(planner),
    costs: CALLS_ONLY,
    budget: budgetShare * people,
  };
  const before = process.cpuUsage();
  const valuation = planner.value({
    ...told,
    ...brief,
    standing: new Uint8Array(people),
    period: 1,
  });
  const { user, system } = process.cpuUsage(before);
  return { ...valuation, time: user + system };
}

/** Calls are few and do little, and nine people in ten were not there at training. */
async function onProgram(stateCount: number): Promise<Row> {
  const { people, known, budgetShare, discount } = PROGRAM;
  const shares = [];
  const times = [];
  for (const seed of SEEDS.slice(0, 3)) {
    const program = madeUpProgram({ people, weeks: 1, stateCount, seed });
    const world = { truth: asMultiArms(program.truth), states: program.states };
    const early = { ...world, states: world.states.subarray(0, known) };
    const terms = { ...synthetic, people, budget: budgetShare * people, discount };
    const learned = timedValuation(ddlpo, world, await trainOn(ddlpo, early, terms, { seed }));
    const best = timedValuation(lagrangian, world);
    const tables = [learned, best].map(({ byState = new Float64Array() }) => byState);
    const [reward, most, chance] = lifts(program, [...tables, tables[0].map(() => 0)], PROGRAM);
    shares.push(shareOfLift(reward, chance, most));
    times.push(learned.time / best.time);
  }
  return {
    States: String(stateCount),
    'Share of lift': meanAndError(shares, 3),
    "CPU time of a list, over lagrangian's": figure(Math.min(...times)),
  };
}

export default async function run(): Promise<void> {
  const rows = [];
  for (const domain of [synthetic, armman, sis]) rows.push(...(await onDomain(domain)));
  printTable("DDLPO's share of the Lagrangian planner's lift over random", rows);
  printTable('DDLPO on made-up programs of 20,000', [await onProgram(2), await onProgram(5)]);
}
