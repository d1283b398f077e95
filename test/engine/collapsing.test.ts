import { beforeAll, describe, expect, it } from 'vitest';
import { beliefIndices } from '../../src/engine/bandit/collapsing-arm.js';
import { beliefIndexGradient } from '../../src/engine/bandit/collapsing-gradient.js';
import { whittleIndices } from '../../src/engine/bandit/whittle.js';
import { everyoneAt } from '../../src/engine/cohort/transitions.js';
import {
  contactsOf,
  everyPeriod,
  gapLengths,
} from '../../src/engine/learners/collapsing/contacts.js';
import { GapLikelihood, gapLoss } from '../../src/engine/learners/collapsing/gap-likelihood.js';
import {
  asDecided,
  hindsightRewards,
  listLoss,
} from '../../src/engine/learners/collapsing/list-loss.js';
import { pooledFit } from '../../src/engine/learners/collapsing/pooled.js';
import { dot } from '../../src/engine/numeric/linear.js';
import { Random } from '../../src/engine/numeric/random.js';
import { mean, sum } from '../../src/engine/numeric/statistics.js';
import { randomArms } from '../../src/engine/simulation/random-arms.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { loadModel, saveModel } from '../../src/engine/workflows/saved-model.js';
import { train } from '../../src/engine/workflows/train.js';
import { categoryFeature, cohortOf } from './cohorts.js';
import { armOf, expectSlope, normals, restingAdvantages, rowDirection } from './oracles.js';

/** Two-state arms from their chances of being engaged next, each as [action][from]. */
const armsOf = (...arms) => ({
  stateCount: 2,
  transitions: Float64Array.from(arms.flat().flatMap((chance) => [1 - chance, chance])),
});
const HELPED = [0.1, 0.8, 0.7, 0.95];
const UNMOVED = [0.1, 0.8, 0.1, 0.8];

/** Arms that hold their state, so that beliefs take a while to settle. */
function stickyArms(count, size, random) {
  const { transitions } = randomArms(count, size, random);
  const stays = (slot) => Math.floor(slot / size) % size === slot % size;
  return {
    stateCount: size,
    transitions: transitions.map((chance, slot) => 0.75 * chance + 0.25 * stays(slot)),
  };
}

/** The dissertation's arm with a state for each belief on each chain. The last chain starts at `start`. */
function unrolled([passive, active], start, length) {
  const size = passive.length;
  const beliefs = [...active, start].flatMap((head) => {
    const chain = [head];
    while (chain.length < length)
      chain.push(
        head.map((_, to) =>
          dot(
            chain.at(-1),
            passive.map((row) => row[to]),
          ),
        ),
      );
    return chain;
  });
  const resting = beliefs.map((_, from) =>
    beliefs.map((_, to) => +(to === from + +((from + 1) % length > 0))),
  );
  const calling = beliefs.map((belief) =>
    beliefs.map((_, to) => (to % length === 0 ? (belief[to / length] ?? 0) : 0)),
  );
  const rewards = beliefs.map((belief) =>
    sum(belief.map((chance, state) => (chance * state) / (size - 1))),
  );
  return { beliefs, rewards, arm: [resting, calling] };
}

/** A history with rows for calls alone. People take the arms in turn, and their `kind` says which. */
function contactHistory(truth, people, periods, random) {
  const size = truth.stateCount;
  const kinds = truth.transitions.length / (2 * size * size);
  const lines = Array.from({ length: people }, (_, person) => {
    const arm = armOf(truth, person % kinds);
    let state = random.integer(size);
    const words = Array.from({ length: periods }, () => {
      const called = random.chance(0.3);
      const word = called ? `${state}!` : '.';
      state = random.category(arm[+called][state]);
      return word;
    });
    return [`P${String(person).padStart(4, '0')}`, words.join(' ')];
  });
  const kind = categoryFeature(
    'kind',
    lines.map((_, person) => `kind ${person % kinds}`),
  );
  return cohortOf(Object.fromEntries(lines), { features: [kind] }, { stateCount: size });
}

describe.each([2, 3])('with %i states', (size) => {
  it("a belief's index is a subsidy at which value iteration is indifferent", () => {
    const arms = stickyArms(1, size, new Random(size));
    const start = randomArms(1, size, new Random(1)).transitions.subarray(0, size);
    const { beliefs, rewards, arm } = unrolled(armOf(arms), [...start], 14);
    for (const state of [0, 16, size * 14]) {
      const [index] = beliefIndices(
        arms,
        { arm: [0], chances: Float64Array.from(beliefs[state]) },
        0.6,
      );
      expect(restingAdvantages(arm, rewards, 0.6, index)[state]).toBeCloseTo(0, 6);
    }
  });

  it("it is the exact index of the dissertation's larger arm, at a discount near 1", () => {
    const arms = stickyArms(6, size, new Random(size, 'exact'));
    let compared = 0;
    for (let own = 0; own < 6; own++) {
      const small = armOf(arms, own);
      const { beliefs, rewards, arm } = unrolled(small, small[0][0], 45);
      const large = { stateCount: beliefs.length, transitions: Float64Array.from(arm.flat(2)) };
      const exact = whittleIndices(large, { discount: 0.95, rewards: Float64Array.from(rewards) });
      if (!exact.indexable[0]) continue;
      compared++;
      const chances = Float64Array.from(beliefs.flat());
      const indices = beliefIndices(arms, { arm: beliefs.map(() => own), chances }, 0.95);
      expect(
        Math.max(...indices.map((index, k) => Math.abs(index - exact.indices[k]))),
      ).toBeLessThan(1e-5);
    }
    expect(compared).toBeGreaterThan(2);
  });

  it('the index has the gradient that finite differences give', () => {
    const random = new Random(size, 'gradient');
    const arms = stickyArms(30, size, random);
    const points = randomArms(15, size, random);
    const arm = Array.from({ length: 30 * size }, (_, k) => Math.floor(k / size));
    const beliefs = { arm, chances: points.transitions };
    const upstream = normals(arm.length, random);
    const total = (transitions, chances) =>
      dot(upstream, beliefIndices({ ...arms, transitions }, { arm, chances }, 0.9));
    const { inArms, inBeliefs } = beliefIndexGradient(
      arms,
      beliefs,
      0.9,
      beliefIndices(arms, beliefs, 0.9),
      upstream,
    );
    expectSlope(
      (x) => total(x, beliefs.chances),
      arms.transitions,
      inArms,
      rowDirection(arms, random),
    );
    expectSlope(
      (x) => total(arms.transitions, x),
      beliefs.chances,
      inBeliefs,
      rowDirection(points, random),
    );
  });

  it.each(['likelihood', 'df-whittle'])(
    'the %s loss has the gradient that finite differences give',
    (name) => {
      const random = new Random(size, name);
      const arms = stickyArms(20, size, random);
      const cohort = everyPeriod(contactHistory(arms, 20, 10, random));
      const contacts = contactsOf(cohort.history, size);
      const softness = { discount: 0.9, budgetShare: 0.3, temperature: 0.5 };
      const loss =
        name === 'likelihood'
          ? gapLoss(contacts, { spread: 0.8, opening: 0.3 })
          : listLoss(asDecided(cohort, contacts).cohort, contacts, arms, softness);
      const gradient = loss(arms).gradient();
      expectSlope(
        (transitions) => loss({ ...arms, transitions }).value,
        arms.transitions,
        gradient,
        rowDirection(arms, random),
      );
    },
  );
});

describe('the gaps between contacts', () => {
  const arms = armsOf(HELPED);

  it('have the likelihood and the hindsight that summing over every path gives', () => {
    const { history } = everyPeriod(cohortOf({ a: '_ 0! . _? 1! _' }));
    const contacts = contactsOf(history, 2);
    const [passive, active] = armOf(arms);
    const path = (first, second) => active[0][first] * passive[first][second] * active[second][1];
    const chance = path(0, 0) + path(0, 1) + path(1, 0) + path(1, 1);
    expect(gapLengths(contacts)).toEqual([3]);
    expect(gapLoss(contacts)(arms).value).toBeCloseTo(-Math.log(chance), 12);
    const expected = [0, (path(1, 0) + path(1, 1)) / chance, (path(0, 1) + path(1, 1)) / chance, 1];
    expect([
      ...hindsightRewards(contacts, history.action, arms, contacts.tree.beliefs(arms)),
    ]).toEqual(expected.map((reward) => expect.closeTo(reward, 12)));
  });

  it('are not followed across years of silence', () => {
    const { history } = everyPeriod(cohortOf({ a: `0! ${'. '.repeat(500)}1! . 0!` }));
    expect(gapLengths(contactsOf(history, 2))).toEqual([2]);
    expect(history.period.length).toBeLessThan(100);
  });

  it('show what happens without a call, although that is never seen', () => {
    const { transitions } = pooledFit(
      everyPeriod(contactHistory(arms, 1000, 30, new Random(0))),
    ).arm;
    expect(
      Math.max(...transitions.map((chance, k) => Math.abs(chance - arms.transitions[k]))),
    ).toBeLessThan(0.04);
  });

  it('tell people who are keen from a state that lasts', () => {
    // Neither kind's state depends on the one before.
    const kinds = armsOf([0.2, 0.2, 0.35, 0.35], [0.8, 0.8, 0.9, 0.9]);
    const cohort = everyPeriod(contactHistory(kinds, 600, 30, new Random(0)));
    const { arm, trait } = pooledFit(cohort);
    const [[fromLow, fromHigh]] = armOf(arm);
    expect(Math.abs(fromHigh[1] - fromLow[1])).toBeLessThan(0.2);

    const transitions = new Float64Array(8 * 600).map((_, slot) => arm.transitions[slot % 8]);
    const contacts = contactsOf(cohort.history, 2);
    const own = new GapLikelihood(contacts, { ...arm, transitions }, trait).expectedArms();
    const keen = cohort.ids.map((_, person) => armOf(own, person)[0][0][1] > fromLow[1]);
    expect(mean(keen.map((is, person) => +(is === (person % 2 === 1))))).toBeGreaterThan(0.9);
  });

  it("give the trait's slopes, by finite differences", () => {
    const { history } = everyPeriod(contactHistory(arms, 20, 12, new Random(0)));
    const contacts = contactsOf(history, 2, () => 0);
    const trait = { spread: 0.7, opening: -0.2 };
    const at = (changes) => new GapLikelihood(contacts, arms, { ...trait, ...changes });
    for (const [name, value] of Object.entries(trait)) {
      const rise = at({ [name]: value + 1e-6 }).loss - at({ [name]: value - 1e-6 }).loss;
      expect(at({}).slopes().inTrait[name]).toBeCloseTo(rise / 2e-6, 6);
    }
  });

  it('are decided on without what the call itself finds', () => {
    const cohort = everyPeriod(cohortOf({ a: '0! . 1! . 0!' }));
    expect([...asDecided(cohort, contactsOf(cohort.history, 2)).cohort.history.state]).toEqual([
      -1, 0, 0, 1, 1,
    ]);
  });
});

describe.each(['likelihood', 'df-whittle'])(
  'the collapsing planner, trained for %s,',
  (objective) => {
    const cohort = contactHistory(armsOf(HELPED, UNMOVED), 1200, 16, new Random(1));
    const settings = {
      planner: 'collapsing',
      plannerOptions: { objective, epochs: 15, learningRate: 0.03, shrinkage: 1 },
      budget: 60,
    };
    let trained;
    beforeAll(async () => void (trained = await train(cohort, settings)));

    it('lists those whom a call helps, for the period after the last calls, however long unseen', () => {
      const list = plan(cohort, trained, { ...settings, seenWithin: 1 });
      expect([list.planner, list.period, list.warnings]).toEqual(['collapsing', 17, []]);
      expect(mean(list.listed.map((person) => +(person % 2 === 0)))).toBeGreaterThan(0.95);
      expect(plan(cohort, loadModel(saveModel(trained)), settings)).toEqual(list);
    });

    it('keeps a calibrated model, and adjusts it only for DF-Whittle', () => {
      const [helped, unmoved] = [0, 1].map((person) =>
        armOf(trained.model.transitions(cohort, everyoneAt(cohort, 16)), person),
      );
      expect(Math.abs(helped[1][0][1] - 0.7)).toBeLessThan(0.15);
      expect(Math.abs(unmoved[1][0][1] - 0.1)).toBeLessThan(0.15);
      const policy = { settings: { trait: trained.policy.settings.trait }, weights: {} };
      const [own, unadjusted] = [trained, { ...trained, policy }].map(
        (one) => plan(cohort, one, settings).values,
      );
      expect(own.some((value, person) => value !== unadjusted[person])).toBe(
        objective === 'df-whittle',
      );
    });
  },
);

describe('a history of contacts that says too little', () => {
  const settings = { planner: 'collapsing', budget: 1, plannerOptions: { epochs: 1 } };

  it.each([
    { a: '', b: '' },
    { a: '0! .', b: '. 1!' },
  ])('gives a random list: %o', async (lines) => {
    const trained = await train(cohortOf(lines), settings);
    expect(trained.report.verdict).toMatch(/Too few people have been seen again/);
    expect(plan(cohortOf(lines), trained, settings).planner).toBe('random');
  });

  it('is warned of when people were called strictly in turn', async () => {
    const lines = Array.from({ length: 30 }, (_, k) => [`P${k}`, `${k % 2}! . . ${+(k % 3 > 0)}!`]);
    const { report } = await train(cohortOf(Object.fromEntries(lines)), settings);
    expect(report.warnings.join()).toMatch(
      /Few contacts come within 2 periods.*all gaps between contacts are of one length/,
    );
    expect(report.data).toMatchObject({ transitions: 30, calls: 60 });
  });
});
