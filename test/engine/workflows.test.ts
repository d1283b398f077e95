import { beforeAll, describe, expect, it } from 'vitest';
import { METHODS } from '../../src/engine/catalogue.js';
import { everyoneAt } from '../../src/engine/cohort/transitions.js';
import { forecast } from '../../src/engine/evaluation/forecast.js';
import { mean } from '../../src/engine/numeric/statistics.js';
import { choose } from '../../src/engine/workflows/choice.js';
import { verdictOn } from '../../src/engine/workflows/evidence.js';
import { runFitTask } from '../../src/engine/workflows/fit-task.js';
import { learningStudy } from '../../src/engine/workflows/sample.js';
import { Study } from '../../src/engine/workflows/study.js';
import {
  compare,
  InputError,
  loadModel,
  madeUpProgram,
  plan,
  saveModel,
  simulate,
  train,
} from '../../src/index.js';
import { cohortOf, numberFeature } from './cohorts.js';

const program = madeUpProgram({ people: 900, weeks: 10, callShare: 0.3, effect: 2, seed: 4 });
const { cohort } = program;
let trained;
beforeAll(async () => void (trained = await train(cohort, { budget: 90 })));

describe('training', () => {
  it('writes no negative zero in a verdict', () => {
    const slight = { estimate: -0.0002, low: -0.03, high: -0 };
    const unproven = { listedEffect: slight, gain: slight, callsHelp: false, beatsRandom: false };
    const evaluation = { ...trained.report.evaluation, ...unproven };
    expect(verdictOn({ evaluation }, {}, 'week')).toContain('by 0.0 (95% interval −3.0 to 0.0).');
  });

  it('claims a gain where there is one, and records what auto tried', () => {
    const { evaluation, choice, verdict, warnings, portrait } = trained.report;
    expect(evaluation).toMatchObject({ callsHelp: true, beatsRandom: true });
    expect(verdict).toMatch(/the model beats random calling/);
    expect(warnings).toEqual([]);
    expect(choice.tried).toEqual(['hierarchical', 'two-stage', 'dr-whittle']);
    expect(choice.challenges).toHaveLength(2);
    expect(portrait.features).toHaveLength(cohort.features.length);
    for (const { predicted, observed, transitions } of evaluation.calibration) {
      expect(Math.abs(predicted - observed)).toBeLessThan(2 / Math.sqrt(transitions));
    }
  });

  it('claims nothing where calls do nothing, quotes no figures to callers, and still fills the list', async () => {
    const idle = madeUpProgram({ people: 600, effect: 0 }).cohort;
    const model = await train(idle, { budget: 30, method: 'hierarchical' });
    expect(model.report.warnings.at(-1)).toMatch(
      /do not show that calls help, and no method is shown to beat random/,
    );
    expect(
      plan(idle, model, { budget: 30 }).entries.map(({ reason }) => reason.ground.kind),
    ).toEqual(new Array(30).fill('unproven'));
  });

  it('gives the same model when its fits run elsewhere, and reports rising progress', async () => {
    const small = madeUpProgram({ people: 150, callShare: 0.2 }).cohort;
    const done = [];
    const here = await train(
      small,
      { budget: 10 },
      { onProgress: (progress) => done.push(progress.done) },
    );
    const elsewhere = await train(
      small,
      { budget: 10 },
      { runFit: (task) => runFitTask(structuredClone(task)) },
    );
    expect(elsewhere.report).toEqual(here.report);
    expect(done.every((share, k) => share <= 1 && share >= (done[k - 1] ?? 0) - 1e-12)).toBe(true);
    expect(done.at(-1)).toBeGreaterThan(0.8);
  });

  it('learns from a sample of a large program, at the same share of calls, and says so', () => {
    const { study, notes } = learningStudy(cohort, { budget: 90 }, 3000);
    expect([study.cohort.ids.length, study.transitions.row.length, study.budgetShare]).toEqual([
      300, 2700, 0.1,
    ]);
    expect(notes).toEqual([expect.stringMatching(/sample of 300 of the 900/)]);
  });

  it('leaves the first method for a clearly better one, and not for a worse', () => {
    const study = new Study(cohort, { budget: 90 });
    const good = forecast(trained.model, cohort, 0.9);
    const bad = { ...good, score: good.score.map((score) => -score) };
    expect(choose(study, study.log, ['bad', 'good'], [bad, good]).method).toBe('good');
    expect(choose(study, study.log, ['good', 'bad', 'twin'], [good, bad, good]).method).toBe(
      'good',
    );
  });

  it('shows a new model to be worse than a rival only on periods that the rival never saw', async () => {
    const weak = {
      budget: 90,
      method: 'two-stage',
      options: { epochs: 1, learningRate: 1e-6 },
      rival: trained,
    };
    expect((await train(cohort, weak)).report.rematch).toEqual({ gain: null, shownWorse: false });
    const atRandom = (now) => plan(now, undefined, { budget: 400 });
    const later = (await simulate(program, atRandom, { periods: 12, seed: 0 })).program.cohort;
    expect((await train(later, weak)).report.rematch.shownWorse).toBe(true);
  });

  it.each([
    [{ method: 'magic' }, /no method "magic". Choose from auto, /],
    [{ method: 'two-stage', options: { epoch: 3 } }, /no option "epoch"/],
    [{ method: 'two-stage', options: { epochs: 2.5 } }, /whole number from 1/],
    [{ discount: 1 }, /"discount" must be a number above 0 and below 1/],
  ])('refuses %j', async (settings, message) => {
    await expect(train(cohort, { budget: 5, ...settings })).rejects.toThrow(message);
  });

  it('handles ten states, and refuses a method that cannot', async () => {
    const ten = madeUpProgram({ people: 100, weeks: 6, stateCount: 10, callShare: 0.2 }).cohort;
    expect(
      plan(ten, await train(ten, { budget: 5 }), { budget: 5 }).indices.filter(Number.isFinite),
    ).toHaveLength(1000);
    await expect(train(ten, { budget: 5, method: 'dec-dfl' })).rejects.toThrow(/at most 5 states/);
  });
});

describe('thin data', () => {
  const made = (design) =>
    madeUpProgram({ people: 40, weeks: 5, callShare: 0.1, ...design }).cohort;
  const lacks = [
    ['no calls', made({ callShare: 0 }), /no calls/],
    ['only calls', made({ callShare: 1 }), /nothing to compare/],
    ['one period', made({ weeks: 1 }), /only one period/],
    ['a state never seen', { ...made({}), stateCount: 3 }, /State 2 is never seen/],
    [
      'nobody ever listening',
      cohortOf({ a: '0 0! 0', b: '0 0 0', c: '' }),
      /State 1 is never seen/,
    ],
    ['nine people', made({ people: 9, callShare: 0.3 }), /only 9 people/],
    [
      'a constant feature',
      { ...made({}), features: [numberFeature('age', new Array(40).fill(25))] },
      /constant.*"age"/,
    ],
  ];

  it.each(lacks)(
    'gets a list from every method, and a warning, with %s',
    async (_, thin, warning) => {
      for (const { name, options } of METHODS) {
        const model = await train(thin, {
          budget: 3,
          method: name,
          options: 'epochs' in options ? { epochs: 2 } : {},
        });
        const list = plan(thin, loadModel(saveModel(model)), { budget: 3 });
        expect(list.entries).toHaveLength(3);
        expect(list.indices.every(Number.isFinite)).toBe(true);
        expect(model.report.warnings.join('\n')).toMatch(warning);
        JSON.stringify(model.report, (key, value) => (expect(value, key).not.toBeNaN(), value));
      }
      expect(
        (await compare(thin, { budget: 3, methods: ['hierarchical'] })).warnings.join('\n'),
      ).toMatch(warning);
    },
  );

  it('lists at random with no model, says so, and logs an even chance', () => {
    const { warnings, propensity, planner } = plan(made({}), undefined, {
      budget: 10,
      explore: 0.1,
    });
    expect([planner, new Set(propensity)]).toEqual(['random', new Set([0.25])]);
    expect(warnings).toEqual([expect.stringMatching(/drawn at random/)]);
  });
});

describe('planning', () => {
  it('ranks someone unseen by the index expected under their predicted state', () => {
    const { history } = cohort;
    const [before, last] = [history.start[1] - 2, history.start[1] - 1];
    const unseen = {
      ...cohort,
      history: {
        ...history,
        state: history.state.with(last, -1),
        action: history.action.with(before, 1),
      },
    };
    const { values, indices } = plan(unseen, trained, { budget: 1 });
    const { transitions } = trained.model.transitions(unseen, everyoneAt(unseen, program.period));
    const listens = transitions[4 + 2 * history.state[before] + 1];
    expect(values[0]).toBeCloseTo((1 - listens) * indices[0] + listens * indices[1], 12);
  });

  it('takes people in turn, or the least engaged first, when asked', () => {
    const few = cohortOf({ a: '1 0! 0', b: '1 1 1', c: '0! 1 0', d: '0 0! 0' });
    const ids = (planner) =>
      plan(few, undefined, { budget: 2, planner }).entries.map(({ id }) => id);
    expect([ids('round-robin'), ids('least-engaged')]).toEqual([
      ['b', 'c'],
      ['d', 'a'],
    ]);
  });

  it('refuses a model whose columns or states the cohort lacks', () => {
    expect(() =>
      plan({ ...cohort, features: cohort.features.slice(1) }, trained, { budget: 1 }),
    ).toThrow(/needs the column "age"/);
    expect(() => plan({ ...cohort, stateCount: 3 }, trained, { budget: 1 })).toThrow(
      /knows 2 states/,
    );
  });

  it('keeps more people listening than the baselines, week after week', async () => {
    const run = async (planner) => {
      const policy = (now) => plan(now, trained, { budget: 90, planner });
      return mean((await simulate(program, policy, { periods: 10, seed: 1 })).engagement);
    };
    const learned = await run('whittle');
    for (const baseline of ['random', 'round-robin', 'least-engaged'])
      expect(learned).toBeGreaterThan(await run(baseline));
  });
});

describe('a saved model', () => {
  it.each([
    ['cut short', (text) => text.slice(0, 500), /not a whole Callplan model/],
    ['something else', () => 'null', /not a whole Callplan model/],
    [
      'edited',
      (text) => text.replace('"beatsRandom":true', '"beatsRandom":false'),
      /changed or damaged/,
    ],
    [
      'from a later release',
      (text) => text.replace('"version":1', '"version":2'),
      /newer Callplan/,
    ],
  ])('is refused when it is %s', (_, change, message) => {
    const load = () => loadModel(Buffer.from(change(Buffer.from(saveModel(trained)).toString())));
    expect(load).toThrow(InputError);
    expect(load).toThrow(message);
  });
});

describe('a comparison', () => {
  it('agrees with training, but with intervals widened to hold together', async () => {
    const { methods, verdict } = await compare(cohort, {
      budget: 90,
      methods: ['auto', 'two-stage'],
    });
    const alone = trained.report.evaluation.gain;
    const together = methods[0].gains['doubly-robust'];
    expect(together.estimate).toBe(alone.estimate);
    expect(together.low).toBeLessThan(alone.low);
    expect(Object.keys(methods[1].gains)).toEqual([
      'doubly-robust',
      'one-step',
      'cwpdis',
      'simulation',
    ]);
    expect(verdict).toMatch(/Shown to beat random calling.*auto/);
  });
});
