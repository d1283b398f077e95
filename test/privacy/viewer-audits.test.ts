import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import { describe, expect, it } from 'vitest';
import { tally } from '../../src/engine/evaluation/audit/operations.js';
import { Random } from '../../src/engine/numeric/random.js';
import { audit } from '../../src/engine/workflows/audit.js';
import { auditPage } from '../../src/files/audit/page.js';
import { auditSheet } from '../../src/files/audit/sheet.js';
import { readCohort } from '../../src/files/cohort.js';
import { toCsv } from '../../src/files/export.js';
import { bufferSource } from '../../src/files/source.js';
import { Noise } from '../../src/service/audits/noise.js';
import { viewerCopy } from '../../src/service/audits/viewer-copy.js';
import { viewerSites } from '../../src/service/audits/viewer-operations.js';
import { FIXTURES } from '../compatibility/releases.js';
import { filesOfActions } from '../engine/several-actions.js';
import { csv } from '../service/support/files.js';
import { useService } from '../service/support/service.js';

const [PEOPLE, WEEKS, SECRETS] = [300, 6, 200];

const copyOf = (figures: string, secret: string, auditId = 'first') =>
  viewerCopy({ auditId, figures }, secret);

/** The one woman at the site Hill. */
interface Woman {
  hiv: string;
  age?: number;
  calledIn?: number[];
}

/** A made-up program, in which `positives` of the others have HIV. */
function filesOf(seed: number, positives: number, her?: Woman) {
  const random = new Random(`program ${seed}`);
  const [people, history] = [[], []];
  for (let i = 0; i < PEOPLE; i++) {
    const arm = random.chance(0.5) ? 'calls' : 'control';
    const site = i % 2 ? 'North' : 'South';
    people.push(`B${i},${site},${i < positives ? 'positive' : 'negative'},${18 + (i % 20)},${arm}`);
    for (let week = 1, called = false; week <= WEEKS; week++) {
      const state = +random.chance(called ? 0.7 : 0.4);
      called = week < WEEKS && arm === 'calls' && random.chance(0.4);
      const decision = week < WEEKS ? `${+called},${arm === 'calls' ? 0.4 : 0}` : ',';
      history.push(`B${i},${week},${state},${decision}`);
    }
  }
  if (her) people.push(`Z,Hill,${her.hiv},${her.age ?? 25},calls`);
  for (let week = 1; her && week <= WEEKS; week++) {
    const decision = week < WEEKS ? `${+(her.calledIn ?? [2]).includes(week)},0.4` : ',';
    history.push(`Z,${week},${week % 2},${decision}`);
  }
  return {
    beneficiaries: csv('id,site,hiv,age,trial_arm', ...people),
    history: csv('id,period,state,action,propensity', ...history),
  };
}

async function figuresOf(files: ReturnType<typeof filesOf>, settings = {}): Promise<string> {
  const { cohort, details } = await readCohort({
    beneficiaries: bufferSource('people.csv', files.beneficiaries),
    history: bufferSource('history.csv', files.history),
  });
  return JSON.stringify(await audit(cohort, { ...details, control: 'control', ...settings }));
}

/** The effects for everyone, which a viewer gets as they are, and the sentences that give them. */
const HEADLINE =
  /^\.(?:(?:effects\.\d|isolatedCall)\.)?(?:callEffect|listedEffect|per100Calls|laterListings)\.|^\.verdict\.details\.[1-9]/;

/** Every number by its place, those in sentences too. Each word, null and list length counts as one. */
function numbersIn(node, place = '', found = new Map<string, number>()): Map<string, number> {
  if (HEADLINE.test(place)) return found;
  if (typeof node === 'number') return found.set(place, node);
  if (typeof node !== 'object' || node === null) {
    const text = String(node);
    const words = text.replace(/[−-]?\d[\d,.]*/g, '#');
    const digits = text.match(/\d[\d,]*(?:\.\d+)?/g) ?? [];
    digits.forEach((number, k) => found.set(`${place} ${words} ${k}`, +number.replaceAll(',', '')));
    return found.set(`${place} ${words}`, 1);
  }
  if (Array.isArray(node)) found.set(`${place}.length`, node.length);
  for (const [key, child] of Object.entries<{ group?: string; by?: string }>(node))
    numbersIn(child, `${place}.${child?.group ?? child?.by ?? key}`, found);
  return found;
}

/** What someone with two audits can read off or work out: each figure, its change, and what the shown cells leave. */
function cluesIn(first, second): Map<string, number> {
  const [a, b] = [first, second].map((one) => {
    const numbers = numbersIn(one);
    for (const { by, groups } of one.equity)
      numbers.set(
        `rest of ${by}`,
        groups.reduce((rest, { people }) => rest - people, one.coverage.people),
      );
    return numbers;
  });
  const clues = new Map<string, number>();
  for (const place of new Set([...a.keys(), ...b.keys()])) {
    clues.set(`first ${place}`, a.get(place) ?? 0);
    clues.set(`change in ${place}`, (a.get(place) ?? 0) - (b.get(place) ?? 0));
  }
  return clues;
}

/** Tries every threshold on every clue, knowing the answers, and gives how often the best is right. */
function bestGuess(worlds: Map<string, number>[][]): { clue: string; right: number } {
  let best = { clue: 'none', right: 0.5 };
  for (const clue of new Set(worlds.flat().flatMap((clues) => [...clues.keys()]))) {
    const seen = worlds
      .flatMap((draws, world) =>
        draws.map((clues) => ({ value: clues.get(clue) ?? 0, step: world ? 1 : -1 })),
      )
      .sort((a, b) => a.value - b.value);
    let lead = 0;
    seen.forEach(({ value, step }, k) => {
      lead += step;
      const right = 0.5 + Math.abs(lead) / seen.length;
      if (value !== seen[k + 1]?.value && right > best.right) best = { clue, right };
    });
  }
  return best;
}

const [positive, negative] = [{ hiv: 'positive' }, { hiv: 'negative' }];
const whole = (her: Woman) => [her, {}];
const apart = (her: Woman) => [her, { onlySites: ['North', 'South'] }];

describe('two audits, as a viewer gets them', () => {
  // Each gives the two audits of a world. The worlds differ only in the one woman.
  it.each(
    [
      ['the other sites against the whole', 120, [positive, negative], whole, apart],
      ['the same, where she is the only positive', 0, [positive, negative], whole, apart],
      [
        'the same, where she is the tenth, and the group gains a name',
        9,
        [positive, negative],
        whole,
        apart,
      ],
      [
        'the same, where her value is like no other',
        120,
        [{ hiv: 'declined' }, negative],
        whole,
        apart,
      ],
      [
        'the same, for her age',
        120,
        [
          { ...negative, age: 18 },
          { ...negative, age: 49 },
        ],
        whole,
        apart,
      ],
      ['the same, for whether she exists', 120, [positive, undefined], whole, apart],
      [
        'overlapping sets of sites',
        160,
        [positive, negative],
        (her) => [her, { onlySites: ['North', 'Hill'] }],
        (her) => [her, { onlySites: ['North'] }],
      ],
      [
        'two ranges of periods, for whether she was called',
        120,
        [
          { ...positive, calledIn: [5] },
          { ...positive, calledIn: [] },
        ],
        whole,
        (her) => [her, { end: 5 }],
      ],
      [
        'before and after she joins, leaves or is erased',
        120,
        [positive, negative],
        whole,
        () => [undefined, {}],
      ],
      [
        'before and after her status changes, or does not',
        120,
        [positive, negative],
        whole,
        () => [negative, {}],
      ],
    ].map((row, seed) => [...row, seed]),
  )('give away next to nothing: %s', async (_, positives, women, first, second, seed) => {
    const pairs: string[][] = [];
    for (const woman of women) {
      const audits = [first(woman), second(woman)];
      pairs.push(
        await Promise.all(
          audits.map(([her, settings]) => figuresOf(filesOf(seed, positives, her), settings)),
        ),
      );
    }
    const exact = pairs.map(([a, b]) => [cluesIn(JSON.parse(a), JSON.parse(b))]);
    expect(bestGuess(exact).right).toBe(1);

    const noisy = pairs.map(([a, b], world) =>
      Array.from({ length: SECRETS }, (_, k) =>
        cluesIn(copyOf(a, `${world} ${k}`), copyOf(b, `${world} ${k}`, 'second')),
      ),
    );
    // With nothing to find, the best of so many guesses is right about 59 times in 100.
    const { clue, right } = bestGuess(noisy);
    expect(right, clue).toBeLessThan(0.66);
  });
});

describe("a viewer's copy", () => {
  it('keeps the verdict and the effects, and comes close on large groups', async () => {
    const figures = await figuresOf(filesOf(0, 120, positive));
    const exact = JSON.parse(figures);
    for (let k = 0; k < 50; k++) {
      const copy = copyOf(figures, String(k));
      expect(copy.verdict.headline).toBe(exact.verdict.headline);
      const standardError = expect.closeTo(exact.listedEffect.standardError, 2);
      expect(copy.listedEffect).toEqual({ ...exact.listedEffect, standardError });
      const { coefficient, standardError: error } = exact.trial[0];
      expect(Math.abs(copy.trial[0].coefficient - coefficient)).toBeLessThan(error / 2);
      expect(copy.equity.map(({ by }) => by)).toEqual(['site', 'hiv']);
      const [without, withHiv] = copy.equity[1].groups;
      expect(
        Math.max(Math.abs(without.people - 180), Math.abs(withHiv.people - 121)),
      ).toBeLessThanOrEqual(45);
      expect(auditPage(copy)).not.toMatch(/NaN|undefined|Infinity/);
    }
  });

  it('does not show every call as made when a tenth were not', () => {
    const counts = {
      listed: 1200,
      withdrawn: 0,
      attempted: 1080,
      attempts: 1080,
      reached: 960,
      presumed: 0,
    };
    const exact = { bySite: [{ name: 'Hill', ...tally([counts]) }] };
    for (let secret = 0; secret < SECRETS; secret++) {
      const [site] = viewerSites(exact, ['Hill'], new Noise(String(secret), 'first', 14));
      for (const rate of [site.attemptRate, site.reachRate])
        expect(Math.abs(rate - 0.9)).toBeLessThan(0.15);
      expect([site.attemptRate, site.reachRate]).not.toContain(1);
    }
  });

  it('does not show the listed as reached when none was, nor a site above the whole', async () => {
    const exact = JSON.parse(await figuresOf(filesOf(0, 0)));
    const idle = (listed: number) => tally([{ ...tally([]), listed }]);
    exact.operations = {
      ...exact.operations,
      people: { enrolled: PEOPLE, listed: 30, reached: 0, completed: 0 },
      total: idle(120),
      bySite: ['North', 'South'].map((name) => ({ name, ...idle(60) })),
    };
    const copies = Array.from(
      { length: SECRETS },
      (_, secret) => copyOf(JSON.stringify(exact), String(secret)).operations,
    );
    expect(copies.filter(({ people }) => people.reached === 0).length).toBeGreaterThan(SECRETS / 2);
    for (const { people, total, bySite } of copies) {
      expect(bySite).toHaveLength(2);
      for (const part of [people, ...bySite])
        expect(part.reached).toBeLessThanOrEqual(total.reached);
      for (const site of bySite) expect(site.attempted).toBeLessThanOrEqual(total.attempted);
    }
  });

  it("does not give the number of people through Student's quantile", async () => {
    const figures = await figuresOf(filesOf(1, 120, positive));
    const peopleBy = ({ listedEffect: { estimate, high, standardError } }) =>
      Array.from({ length: PEOPLE }, (_, n) => n + 2).filter(
        (n) => Math.abs((high - estimate) / standardError - tQuantile(0.975, n - 1)) < 1e-9,
      );
    expect(peopleBy(JSON.parse(figures))).toEqual([JSON.parse(figures).overlap.people]);
    expect(peopleBy(copyOf(figures, 'secret'))).toEqual([]);
  });

  it('keeps the effect of each other action', async () => {
    const figures = await figuresOf(filesOfActions(300, 6), { control: undefined });
    const [exact, copy] = [JSON.parse(figures), copyOf(figures, 'secret')];
    expect(copy.verdict.details.slice(-2)).toEqual(exact.verdict.details.slice(-2));
    expect(copy.actions.map(({ listed }) => listed % 10)).toEqual([0, 0, 0]);
    expect(copy.actions[2].effects[0].listedEffect.estimate).toBe(
      exact.actions[2].effects[0].listedEffect.estimate,
    );
    expect(auditPage(copy)).not.toMatch(/NaN|undefined|Infinity/);
  });

  it('does not repeat the counts that say why there is no estimate', async () => {
    const figures = await figuresOf(filesOfActions(15, 4), { control: undefined });
    const [{ obstacle }, copy] = [JSON.parse(figures), copyOf(figures, 'secret')];
    expect(obstacle).toMatch(/\d/);
    expect(copy.verdict.finding).toBe('unknown');
    expect(JSON.stringify(copy)).not.toContain(obstacle);
  });

  it('is made of an audit that the first release stored', () => {
    const { answers } = JSON.parse(
      gunzipSync(readFileSync(join(FIXTURES, '0.1.0', 'answers.json.gz'))).toString(),
    );
    const [, { figures }] = Object.entries(answers).find(([path]) => path.startsWith('/audits/'));
    const copy = copyOf(JSON.stringify(figures), 'secret');
    expect(copy.callEffect?.estimate).toBe(figures.callEffect?.estimate);
    expect([figures.equity.length > 0, copy.equity]).toEqual([true, []]);
    expect(auditPage(copy)).not.toMatch(/NaN|undefined|Infinity/);
  });
});

describe('the service', () => {
  const t = useService('embedded');

  it('gives a viewer that copy in every form, and an analyst the exact figures', async () => {
    const id = await t.program();
    for (const [kind, file] of Object.entries(filesOf(0, 120, positive)))
      await t.admin.import(id, kind, file);
    const [analyst, viewer] = [await t.user('analyst', id), await t.user('viewer', id)];
    const { auditId } = await analyst.run(`/programs/${id}/audits`, {
      title: 'Spring',
      control: 'control',
    });
    const exported = async (who, format) =>
      (await who.send('get', `/audits/${auditId}/export?format=${format}`).expect(200)).text;
    const exact = await exported(analyst, 'json');
    expect(JSON.parse(exact).coverage.people).toBe(PEOPLE + 1);

    const [{ secret }] = await t.query('SELECT secret FROM program WHERE id = $1', [id]);
    const copy = copyOf(exact, secret, auditId);
    const { coverage, verdict } = copy;
    const figures = JSON.parse(JSON.stringify(copy));
    expect(await viewer.get(`/audits/${auditId}`)).toMatchObject({ coverage, verdict, figures });
    expect(await viewer.all(`/programs/${id}/audits`)).toMatchObject([{ coverage, verdict }]);
    expect(JSON.parse(await exported(viewer, 'json'))).toEqual(figures);
    expect(await exported(viewer, 'html')).toBe(auditPage(copy, 'Spring'));
    const lines = (text: string) => text.trim().split(/\r?\n/);
    expect(lines(await exported(viewer, 'csv'))).toEqual(lines(toCsv(auditSheet(copy))));
  });
});
