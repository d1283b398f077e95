import { describe, expect, it } from 'vitest';
import { assess } from '../../src/engine/validity/assess.js';
import { compare } from '../../src/engine/workflows/compare.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';
import { useService } from '../service/support/service.js';
import { runOn } from './support/command.js';
import { auditOf, cohortOf, madeUp, METHOD, modelOf, PLAN, programOf } from './support/programs.js';

const AUDIT = 'audit --json out.json';
const assessed = async (files) => assess(await cohortOf(files));

describe('what a history of calls can bear', () => {
  const t = useService('embedded');

  it('is no estimate, where everyone over a cut-off is called', async () => {
    const files = madeUp('everyone over a cut-off is called');
    expect(runOn(files, AUDIT)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('There is no overlap'),
    });
    const { json, list } = runOn(files, PLAN);
    expect(json).toMatchObject({ evaluation: null, listed: 40 });
    expect(json.verdict).toContain('There is no overlap');
    expect(list.every(({ reason }) => reason.includes('do not show it yet'))).toBe(true);
    expect(runOn(files, 'compare --budget 40').stdout).toContain(json.verdict);

    const id = await programOf(t, files);
    expect(await auditOf(t, id)).toMatchObject({
      verdict: { finding: 'unknown' },
      listedEffect: null,
    });
    expect((await modelOf(t, id)).verdict).toBe(json.verdict);
  });

  it('is no verdict, until the user says when a column that foretells calls was known', async () => {
    const files = madeUp('an ignored column foretells calls');
    const asked = runOn(files, AUDIT);
    expect(asked.status).toBe(2);
    expect(asked.stderr).toMatch(/"days_until_visit" foretells.*--covariate.*--after/);
    expect(runOn(files, PLAN).json.verdict).toContain('"days_until_visit" foretells');
    const before = runOn(files, `${AUDIT} --covariate days_until_visit`).json;
    const after = runOn(files, `${AUDIT} --after days_until_visit`).json;
    expect([before, after].map(({ verdict }) => verdict.finding)).toEqual(['not-shown', 'harmed']);

    const id = await programOf(t, files);
    const map = (role: string) =>
      t.admin.put(`/programs/${id}/mappings/history`, {
        columns: [{ header: 'Days until visit', role }],
      });
    expect((await auditOf(t, id)).obstacle).toContain('"days_until_visit" foretells');
    const { timeline } = await t.admin.get(`/programs/${id}/beneficiaries/P0/export`);
    expect(JSON.stringify(timeline)).not.toContain('days_until_visit');
    await map('after');
    expect((await auditOf(t, id)).verdict).toEqual(after.verdict);
    await map('covariate');
    expect((await auditOf(t, id)).verdict.finding).toBe('unknown');
    await t.admin.import(id, 'history', files.history);
    expect((await auditOf(t, id)).verdict).toEqual(before.verdict);
  });

  it('is nothing, where the propensity is that of the action taken', async () => {
    const files = madeUp('the propensity is of the action taken');
    const cause = /chance of whichever action was taken/;
    for (const line of [AUDIT, PLAN, 'compare --budget 40']) {
      const { status, stdout, stderr } = runOn(files, line);
      expect([status, stdout]).toEqual([2, '']);
      expect(stderr).toMatch(cause);
    }
    const id = await programOf(t, files);
    await expect(modelOf(t, id)).rejects.toThrow(cause);
    expect((await auditOf(t, id)).obstacle).toMatch(cause);
  });

  it('is a possible figure, where one call has a tiny propensity', async () => {
    const files = madeUp('calls are drawn fairly', { people: 150, periods: 3, effect: 0.1 });
    const history = files.history.replace(/,1,0\.3$/m, ',1,0.0001');
    const found = runOn({ ...files, history }, AUDIT).json;
    const served = await auditOf(t, await programOf(t, { ...files, history }));
    for (const { callEffect, overlap } of [found, served]) {
      expect(overlap.trimmed).toBe(1);
      expect(callEffect.low).toBeLessThan(0.1);
      expect(callEffect.high).toBeGreaterThan(0.1);
      expect(callEffect.high - callEffect.low).toBeLessThan(0.4);
    }
  });
});

describe('the assessment', () => {
  it.each([
    ['the lapsed over a cut-off are called', 'no-overlap'],
    ['the cut-off is on a sum of two columns', 'no-overlap'],
    ['the cut-off has a few exceptions', undefined],
    ['the propensity is of the action taken', 'wrong-propensities'],
    ['calls are drawn fairly', undefined],
  ])('where %s, finds %s', async (kind, obstacle) => {
    for (let seed = 0; seed < 3; seed++) {
      expect((await assessed(madeUp(kind, { seed }))).obstacle?.kind).toBe(obstacle);
    }
  });

  it('compares only those whom a rule left to chance', async () => {
    const decide = ({ person, random }) => ({
      called: person.cells.risk > 90 || random.chance(0.2),
    });
    const cohort = await cohortOf(madeUp('everyone over a cut-off is called', { decide }));
    const risk = cohort.features.find(({ name }) => name === 'risk').values;
    const { log, obstacle } = assess(cohort);
    expect(obstacle).toBeUndefined();
    expect(log.person.filter((person) => risk[person] > 90)).toHaveLength(0);
    expect(log.row.length).toBeGreaterThan(2400);
  });

  it.each([
    [
      'a date',
      (days, period) => new Date(Date.UTC(2025, 0, 7 * period + days)).toISOString().slice(0, 10),
      true,
    ],
    ['a word', (days) => (days < 7 ? 'soon' : 'later'), true],
    [
      'a note that is mostly blank',
      (days, period) => (days < 7 ? `Due; note ${period}` : ''),
      true,
    ],
    ['a column that tells nothing', (days) => days % 7, false],
    ['a copy of the period', (_, period) => period, false],
  ])('asks about %s only if it foretells calls', async (_, written, asks) => {
    const files = madeUp('an ignored column foretells calls');
    const history = files.history.replace(
      /^(P\d+,(\d+),.*,)(\d+)$/gm,
      (_, lead, period, days) => `${lead}${written(Number(days), Number(period))}`,
    );
    const { obstacle } = await assessed({ ...files, history });
    expect(obstacle?.kind).toBe(asks ? 'undeclared-columns' : undefined);
  });

  it('estimates the propensities of a period whose list was never worked', async () => {
    const files = madeUp('calls are drawn fairly');
    const history = files.history.replace(/^(P\d+,3,\d),1/gm, '$1,0');
    const { log, obstacle } = await assessed({ ...files, history });
    expect(obstacle).toBeUndefined();
    expect([...new Set(log.period)]).toEqual([1, 2, 4, 5, 6]);
  });

  it('clusters errors by worker where whole caseloads were called together', async () => {
    const { log } = await assessed(madeUp('whole caseloads are called together'));
    expect(new Set(log.clusters).size).toBe(20);
    expect((await assessed(madeUp('calls are drawn fairly'))).log.clusters).toBeUndefined();
  });

  it('quotes figures to callers only in states where calls were compared', async () => {
    const decide = ({ state, random }) => ({ called: !state && random.chance(0.4) });
    const cohort = await cohortOf(madeUp('calls are drawn fairly', { decide, effect: 0.25 }));
    const trained = await train(cohort, { budget: 40, ...METHOD });
    const { entries } = plan(cohort, trained, { budget: 500 });
    const grounds = entries.map(({ state, reason }) => `${state} ${reason.ground.kind}`);
    expect([...new Set(grounds)].sort()).toEqual(['0 listening', '1 unproven']);
  });

  it('lets no model claim that calls help when they only make the lapsed vanish', async () => {
    const cohort = await cohortOf(madeUp('the lapsed go missing after a call'));
    const { evaluation } = (await train(cohort, { budget: 40, ...METHOD })).report;
    expect(evaluation.listedEffect.low).toBeGreaterThan(0);
    expect(evaluation).toMatchObject({ callsHelp: false, beatsRandom: false });
    const { methods } = await compare(cohort, { budget: 40, methods: [METHOD.method] });
    expect(methods[0].beatsRandom).toBe(false);
  });
});
