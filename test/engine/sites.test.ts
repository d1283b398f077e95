import { describe, expect, it } from 'vitest';
import { lived, sitedProgram } from '../../bench/sites/programs.js';
import { emptyArms } from '../../src/engine/bandit/arms.js';
import { asMultiArms } from '../../src/engine/bandit/multi-arms.js';
import { InputError } from '../../src/engine/input-error.js';
import { Random } from '../../src/engine/numeric/random.js';
import { dot } from '../../src/engine/numeric/linear.js';
import { sum } from '../../src/engine/numeric/statistics.js';
import { cohortOfWorld, knownModel } from '../../src/engine/simulation/known-model.js';
import { flow, gainsOf, siteWorld } from '../../src/engine/simulation/site-world.js';
import { whichAdvisors } from '../../src/engine/workflows/advisors.js';
import { badSeasons } from '../../src/engine/workflows/bad-seasons.js';
import { lagrangianSplit } from '../../src/engine/workflows/sites/dividers.js';
import { gainOfSplit, wholeCalls } from '../../src/engine/workflows/sites/division.js';
import { seasonProblem } from '../../src/engine/workflows/sites/season-problem.js';
import { sampleSites } from '../../src/engine/workflows/sites/sites.js';
import { blankModel } from '../../src/engine/workflows/trained-model.js';
import { categoryFeature } from './cohorts.js';

const PEOPLE = 3000;
const sited = sitedProgram(PEOPLE, 2, 1);
const { site } = sited;

/** Everyone is alike but for what a call adds to their chance of listening. */
function truthWith(effectOf) {
  const arms = emptyArms(PEOPLE, 2);
  site.forEach((_, person) => {
    const chances = [0.2, 0.4, 0.2 + effectOf(person), 0.4 + effectOf(person)];
    arms.transitions.set(
      chances.flatMap((chance) => [1 - chance, chance]),
      8 * person,
    );
  });
  return arms;
}

/** A program's start, and a model that believes in some effects. */
function believing(effectOf) {
  const world = { truth: asMultiArms(truthWith(effectOf)), states: sited.states };
  const cohort = cohortOfWorld(world);
  const features = [
    ...cohort.features,
    categoryFeature(
      'site',
      [...site].map((k) => ['east', 'west'][k]),
    ),
  ];
  const start = { ...sited, cohort: { ...cohort, features }, period: 0 };
  return { start, trained: { model: knownModel(world), report: { discount: 0.9 } } };
}

const withSites = (cohort, nameOf) => ({
  ...cohort,
  features: [
    cohort.features[0],
    categoryFeature(
      'site',
      cohort.ids.map((_, person) => nameOf(person)),
    ),
  ],
});

describe('a world of sites', () => {
  it("values each call so that a policy's calls add up to what it adds to engagement", () => {
    const random = new Random(4);
    const transitions = Float64Array.from(
      Array.from({ length: 12 }, () => [1, 2, 3].map(() => random.uniform())).flatMap((row) =>
        row.map((x) => x / sum(row)),
      ),
    );
    const people = new Float64Array(6).map(() => random.between(5, 50));
    const world = siteWorld({ siteCount: 2, arms: { stateCount: 3, transitions }, people }, 0.8);
    let [withCalls, without, added, credited] = [people, people, 0, 0];
    for (let period = 0; period < 150; period++) {
      const called = withCalls.map((count) => count * random.uniform());
      credited += 0.8 ** period * sum(gainsOf(world, called));
      [withCalls, without] = [
        flow(world, withCalls, called),
        flow(world, without, new Float64Array(6)),
      ];
      added +=
        0.8 ** period *
        dot(
          withCalls.map((count, cell) => count - without[cell]),
          [0, 0.5, 1, 0, 0.5, 1],
        );
    }
    expect(credited).toBeCloseTo(added, 8);
  });

  it('is sampled with its small sites whole', () => {
    const everyone = Int32Array.from(site.keys());
    const sample = sampleSites(
      sited.cohort,
      [everyone.subarray(100), everyone.subarray(0, 100)],
      500,
      0,
    );
    expect([sample.site.length, sum(sample.site), sample.isWhole]).toEqual([500, 100, false]);
  });

  it('is given whole calls that add up, and at least one a site', () => {
    expect([...wholeCalls(Float64Array.of(0.01, 5.5, 5.5, 30), 20)]).toEqual([1, 3, 2, 14]);
  });
});

describe('bad seasons', () => {
  // Calls do more in the east on average, but nothing there in the second season.
  const { start, trained } = believing((person) => [0.27, 0.2][site[person]]);
  const seasonsLived = [
    [0.4, 0.2],
    [0, 0.2],
    [0.4, 0.2],
  ];
  const { cohort } = seasonsLived.reduce(
    (program, effects) =>
      lived(
        program,
        truthWith((person) => effects[site[person]]),
        4,
        1,
      ),
    start,
  );
  const settings = { budget: 200 };

  it('moves calls to the site that is steady, and says what that costs', async () => {
    const progress = [];
    const report = await badSeasons(cohort, trained, settings, {
      onProgress: ({ done }) => progress.push(done),
    });
    expect(report.seasons.map(({ name }) => name)).toEqual(['1 to 4', '5 to 8', '9 to 12']);
    const [east, west] = report.sites;
    expect(east.present).toBeCloseTo(200);
    expect(west.proposed).toBeGreaterThan(150);
    expect(east.proposed + west.proposed).toBe(200);
    expect(report.recommended).toBe(true);
    expect(report.verdict).toMatch(/^In simulation.*average season it would lower/);

    const split = Object.fromEntries(report.splits.map((one) => [one.method, one]));
    expect(split.drmarl.worst.estimate).toBeGreaterThan(split.pooled.worst.estimate);
    // 200 calls in the east each add the effect, and a fifth of it lasts into each next period.
    seasonsLived.forEach(([effect], k) => {
      const { estimate, standardError } = split.present.bySeason[k];
      expect(Math.abs(estimate - (200 * effect) / (1 - 0.9 * 0.2))).toBeLessThan(3 * standardError);
    });
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    expect(JSON.parse(JSON.stringify(report))).toEqual(report);
    expect(JSON.stringify(report)).not.toContain(cohort.ids[0]);
  });

  it('has a Lagrangian rival that hedges as well as a search of all splits', () => {
    const opposed = [
      [0.4, 0],
      [0, 0.3],
    ].reduce(
      (program, effects) =>
        lived(
          program,
          truthWith((person) => effects[site[person]]),
          4,
          1,
        ),
      start,
    );
    const seasons = [
      { name: 'wet', from: 1, to: 4 },
      { name: 'dry', from: 5, to: 8 },
    ];
    const { division, worldsOf } = seasonProblem(opposed.cohort, trained, { ...settings, seasons });
    const worlds = worldsOf();
    const worst = (split) =>
      Math.min(...worlds.map((world) => gainOfSplit(division, world, split)));
    const all = Array.from({ length: 201 }, (_, east) => worst(Float64Array.of(east, 200 - east)));
    expect(Math.max(...all)).toBeGreaterThan(1.2 * Math.max(all[0], all[200]));
    expect(worst(lagrangianSplit(division, worlds))).toBeGreaterThan(0.99 * Math.max(...all));
  });

  it("starts from the program's own site budgets, and keeps calls for people at no site", () => {
    const patchy = withSites(cohort, (person) =>
      person < 150 ? '' : ['east', 'west'][site[person]],
    );
    const problem = seasonProblem(patchy, trained, {
      ...settings,
      siteBudgets: [{ site: 'east', budget: 30 }],
    });
    expect([...problem.present]).toEqual([expect.closeTo(30), expect.closeTo(160)]);
    expect(problem.warnings.join()).toContain('share of the budget by size: 10 calls');
  });

  const wet = { name: 'wet', from: 1, to: 4 };
  it.each([
    [{ seasons: [wet] }, 'from 2 to 12 seasons'],
    [{ seasons: [wet, { name: 'dry', from: 4, to: 8 }] }, '"wet" and "dry" overlap'],
    [{ seasons: [wet, { name: 'dry', from: 8, to: 5 }] }, '"dry" ends before it starts'],
    [{ seasons: [wet, { ...wet, from: 5, to: 8 }] }, 'Two seasons are named "wet"'],
    [{ seasons: [wet, { name: 'dry', from: 40, to: 50 }] }, '"dry" has 0 calls'],
    [{ budget: 1 }, '1 calls for 2 sites'],
    [{ budget: 1000, cooldown: 3 }, 'nothing to divide'],
  ])('refuses %j', async (changes, cause) => {
    const refusal = await badSeasons(cohort, trained, { ...settings, ...changes }).catch(
      (error) => error,
    );
    expect(refusal).toBeInstanceOf(InputError);
    expect(refusal.message).toContain(cause);
  });
});

describe('which rule where', () => {
  // The model thinks that calls help one third of the people. In the west they help all the others.
  const favoured = (person) => person % 3 === 0;
  const { start, trained } = believing((person) => (favoured(person) ? 0.4 : 0));
  const truth = truthWith((person) => (favoured(person) === (site[person] === 0) ? 0.4 : 0));
  const { cohort } = lived(start, truth, 12, 1);
  const settings = { budget: 150, advisors: ['random'] };

  it('leaves the model where the logs show it wrong, and only there', async () => {
    const report = await whichAdvisors(cohort, trained, settings);
    expect(report.sites.map(({ trusted }) => trusted)).toEqual(['whittle', 'random']);
    const [east, west] = report.sites.map(({ advisors }) => advisors[1]);
    expect([east.pickedBy, west.pickedBy]).toEqual([[], ['ma-tlql', 'ma-tlac']]);
    for (const [{ gain }, truly] of [
      [east, -0.4 * (2 / 3)],
      [west, 0.4 * (2 / 3)],
    ]) {
      expect(Math.abs(gain.estimate - truly)).toBeLessThan(3 * gain.standardError);
    }
    expect(report.verdict).toContain('random at west');
    expect(JSON.parse(JSON.stringify(report))).toEqual(report);
    expect(JSON.stringify(report)).not.toContain(cohort.ids[0]);
  });

  it('keeps the default when the methods are misled by noise', async () => {
    const even = withSites(
      lived(
        start,
        truthWith(() => 0.2),
        12,
        2,
      ).cohort,
      (person) => `site ${person % 3}`,
    );
    const { sites, methods } = await whichAdvisors(even, trained, settings);
    expect(methods[0].departures).toBeGreaterThan(0);
    expect(new Set(sites.map(({ trusted }) => trusted))).toEqual(new Set(['whittle']));
  });

  it.each([
    [
      'no sites',
      { ...cohort, features: cohort.features.slice(0, 1) },
      trained,
      {},
      'Add a "site" column',
    ],
    ['one site', withSites(cohort, () => 'east'), trained, {}, 'needs two sites'],
    ['no model', cohort, { ...trained, model: blankModel(2) }, {}, 'needs a model'],
    ['no calls', start.cohort, trained, {}, 'too few calls'],
    ['no rival', cohort, trained, { advisors: ['whittle'] }, 'Name an advisor'],
    ['an unknown rival', cohort, trained, { advisors: ['oracle'] }, 'no planner "oracle"'],
  ])('refuses %s', async (_, people, model, changes, cause) => {
    const refusal = await whichAdvisors(people, model, { ...settings, ...changes }).catch(
      (error) => error,
    );
    expect(refusal).toBeInstanceOf(InputError);
    expect(refusal.message).toContain(cause);
  });
});
