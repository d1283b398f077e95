import { rowOffset } from '../../src/engine/bandit/arms.js';
import type { Arms } from '../../src/engine/bandit/arms.js';
import { asMultiArms } from '../../src/engine/bandit/multi-arms.js';
import { membersOf } from '../../src/engine/evaluation/groups.js';
import { hierarchical } from '../../src/engine/learners/hierarchical.js';
import { Random } from '../../src/engine/numeric/random.js';
import { logit, sigmoid, sum } from '../../src/engine/numeric/statistics.js';
import { advance } from '../../src/engine/simulation/episode.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import type { MadeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { siteWorld } from '../../src/engine/simulation/site-world.js';
import { plan } from '../../src/engine/workflows/plan.js';
import type { TrainedModel, TrainingReport } from '../../src/engine/workflows/trained-model.js';

export const COOLDOWN = 3;
const LOGGED_CALL_SHARE = 0.1;
const DISCOUNT = 0.9;

/** A made-up program of two states, with each person's site. */
export interface SitedProgram extends MadeUpProgram {
  readonly site: Int32Array;
  readonly siteCount: number;
}

/** One week old. Its largest site has about twice the people of its smallest. */
export function sitedProgram(people: number, siteCount: number, seed: number): SitedProgram {
  const program = madeUpProgram({ people, weeks: 1, seed });
  const random = new Random(seed, 'sites');
  const levels = Array.from({ length: siteCount }, (_, k) => `site ${String(k).padStart(3, '0')}`);
  const sizes = levels.map(() => random.between(1, 2));
  const shares = sizes.map((size) => size / sum(sizes));
  const site = new Int32Array(people).map(() => random.category(shares));
  const features = program.cohort.features.map((feature) =>
    feature.name === 'site'
      ? ({ kind: 'category', name: 'site', levels, codes: site } as const)
      : feature,
  );
  return { ...program, cohort: { ...program.cohort, features }, site, siteCount };
}

function after(
  program: SitedProgram,
  actions: Uint8Array,
  propensity: Float64Array,
  seed: number,
): SitedProgram {
  const { cohort, states, period } = advance(
    { ...program, truth: asMultiArms(program.truth) },
    { actions, propensity },
    seed,
  );
  return { ...program, cohort, states, period };
}

/** Some weeks of calls at random, under another truth. */
export function lived(start: SitedProgram, truth: Arms, weeks: number, seed: number): SitedProgram {
  const propensity = new Float64Array(start.site.length).fill(LOGGED_CALL_SHARE);
  let program = { ...start, truth };
  for (let week = 0; week < weeks; week++) {
    const random = new Random(seed, 'calls', program.period);
    const actions = Uint8Array.from(propensity, (chance) => +random.chance(chance));
    program = after(program, actions, propensity, seed);
  }
  return program;
}

/** The hierarchical model, fitted once. Training would also fit it to each fold, for its report. */
export async function fitted({ cohort }: Pick<MadeUpProgram, 'cohort'>): Promise<TrainedModel> {
  const goal = { seed: 0, discount: DISCOUNT, budgetShare: LOGGED_CALL_SHARE };
  const { model } = await hierarchical.learn({ cohort, options: {}, ...goal });
  return { model, report: goal as TrainingReport };
}

/** A cell is a person in a state: 2 × person + state. */
function chancesAt({ transitions }: Arms, cell: number): number[] {
  return [0, 1].map((action) => transitions[rowOffset(2, cell >> 1, action, cell % 2) + 1]);
}

function withChances(truth: Arms, chancesOf: (cell: number) => number[]): Arms {
  const transitions = truth.transitions.slice();
  for (let cell = 0; cell < transitions.length / 4; cell++) {
    chancesOf(cell).forEach((chance, action) => {
      transitions.set([1 - chance, chance], rowOffset(2, cell >> 1, action, cell % 2));
    });
  }
  return { stateCount: 2, transitions };
}

/** Everyone's log-odds move by `shift`, and what a call adds to them is multiplied by their site's factor. */
export function inSeason(
  { truth, site }: SitedProgram,
  shift: number,
  factors: readonly number[],
): Arms {
  return withChances(truth, (cell) => {
    const [quiet, called] = chancesAt(truth, cell).map(logit);
    return [0, factors[site[cell >> 1]] * (called - quiet)].map((lift) =>
      sigmoid(quiet + shift + lift),
    );
  });
}

/** At some sites, those whom a call helped most trade its effect with those whom it helped least. */
export function reversedAt(
  { truth, site, siteCount }: SitedProgram,
  sites: readonly number[],
): Arms {
  const effects = new Float64Array(2 * site.length).map((_, cell) => {
    const [quiet, called] = chancesAt(truth, cell);
    return called - quiet;
  });
  const traded = effects.slice();
  const members = membersOf(site, siteCount);
  for (const k of sites) {
    const cells = [...members[k]].flatMap((person) => [2 * person, 2 * person + 1]);
    cells.sort((a, b) => effects[a] - effects[b]);
    cells.forEach((cell, rank) => (traded[cell] = effects[cells[cells.length - 1 - rank]]));
  }
  return withChances(truth, (cell) => {
    const [quiet] = chancesAt(truth, cell);
    return [quiet, Math.min(0.999, quiet + traded[cell])];
  });
}

interface Trial {
  readonly planner?: string;
  /** For everyone, or for each site. */
  readonly budget: number | readonly number[];
  readonly weeks: number;
  readonly seed: number;
}

/** What a week's calls truly add at each site, when real lists are made person by person. */
export function trueGains(
  start: SitedProgram,
  trained: TrainedModel,
  { planner, budget, weeks, seed }: Trial,
): Float64Array {
  const { truth: arms, site, siteCount } = start;
  const { worth } = siteWorld({ siteCount, arms, people: new Float64Array(0) }, DISCOUNT);
  const quotas = typeof budget === 'number' ? budget : { group: site, budgets: budget };
  const gains = new Float64Array(siteCount);
  let program = start;
  for (let week = 0; week < weeks; week++) {
    const list = plan(program.cohort, trained, {
      planner,
      budget: quotas,
      cooldown: COOLDOWN,
      seed,
    });
    const actions = new Uint8Array(site.length);
    for (const person of list.listed) {
      actions[person] = 1;
      gains[site[person]] += worth[2 * person + program.states[person]] / weeks;
    }
    program = after(program, actions, list.propensity, seed);
  }
  return gains;
}
