import { describe, expect, it } from 'vitest';
import { checksum } from '../../src/engine/numeric/hash.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { loadModel, saveModel } from '../../src/engine/workflows/saved-model.js';
import { train } from '../../src/engine/workflows/train.js';
import { misfit } from '../../src/engine/workflows/trained-model.js';
import { byLanguage } from '../../bench/misleading-programs.js';
import { weekAfter, LAST_WEEK } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import { runOn } from './support/command.js';
import { cohortOf, madeUp, METHOD, modelOf, PLAN, programOf, rowsOf } from './support/programs.js';

const trainedOn = async (files) => train(await cohortOf(files), { budget: 40, ...METHOD });

/** The file as it would be with neither a profile of its columns nor a finding of harm. */
function withoutFindings(trained) {
  const saved = JSON.parse(new TextDecoder().decode(saveModel(trained)));
  delete saved.content.columns;
  delete saved.content.report.harm;
  const text = JSON.stringify({ ...saved, checksum: checksum(JSON.stringify(saved.content)) });
  return loadModel(new TextEncoder().encode(text));
}

describe('calls that do harm', () => {
  const t = useService('embedded');
  const harmful = byLanguage([-0.2, -0.2, -0.2], 1, 300);

  it('are not made, and an alert says so', async () => {
    const { json, list, stderr } = runOn(harmful, `${PLAN} --explore 0.2`);
    expect(list).toEqual([]);
    expect(json.verdict).toMatch(/^Randomised calls did harm/);
    expect(stderr).toContain('Places left empty: 40');
    expect(runOn(harmful, 'compare --budget 40 --methods hierarchical').stdout).toContain(
      json.verdict,
    );

    // The first model knows only two harmless periods, so the second must take its place.
    const harmless = byLanguage([0, 0, 0], 1, 300).history.split('\n');
    const early = harmless.filter((line) => !/^P\d+,[3-9]/.test(line)).join('\n');
    const id = await programOf(t, { ...harmful, history: early });
    expect((await modelOf(t, id)).harm).toBeUndefined();
    await t.admin.import(id, 'history', harmful.history);
    expect((await modelOf(t, id)).harm.below).toBeNull();
    const made = await t.admin.makeList(id);
    expect(made.entries).toEqual([]);
    const alerts = await t.admin.all(`/programs/${id}/alerts`);
    expect(alerts).toContainEqual(expect.objectContaining({ kind: 'calls_harm', urgent: true }));
  });

  it('are kept from those whom they harm, by any planner and by exploration', async () => {
    const files = byLanguage([0.2, 0.2, -0.25], 2);
    const [cohort, trained] = [await cohortOf(files), await trainedOn(files)];
    const others = rowsOf(files.beneficiaries).filter(({ language }) => language !== 'Urdu');
    for (const planner of ['whittle', 'random']) {
      const { entries } = plan(cohort, trained, { budget: 500, explore: 0.3, planner });
      expect(entries.map(({ id }) => id).sort()).toEqual(others.map(({ id }) => id).sort());
    }
  });

  it('leave the budget to an action that is not shown to', async () => {
    const settings = { budget: 10, explore: 0.5, costs: [0, 1, 0.5] };
    const { entries } = plan(await cohortOf(harmful), await trainedOn(harmful), settings);
    expect([...new Set(entries.map(({ action }) => action))]).toEqual([2]);
  });

  it('are still made to someone who was promised one', async () => {
    const list = plan(await cohortOf(harmful), await trainedOn(harmful), {
      budget: 40,
      promised: [7],
    });
    expect(list.listed).toEqual([7]);
  });

  it('are known from a trial, and from a model that was saved with no finding', async () => {
    const trial = madeUp('a fair trial', { effect: -0.3 });
    expect(runOn(trial, PLAN).list).toEqual([]);
    const earlier = withoutFindings(await trainedOn(harmful));
    expect(plan(await cohortOf(harmful), earlier, { budget: 40 }).listed).toEqual([]);
  });

  it('are not inferred from calls that staff chose', async () => {
    const history = harmful.history.replace(/,(propensity|0\.3)$/gm, '');
    const trained = await trainedOn({ ...harmful, history });
    expect(trained.report.evaluation.listedEffect.high).toBeLessThan(0);
    expect(plan(await cohortOf(harmful), trained, { budget: 40 }).listed).toHaveLength(40);
  });
});

describe('a saved model', () => {
  const t = useService('embedded');
  const files = byLanguage([0.3, 0, 0], 3, 300);
  const shortened = files.beneficiaries.replace(/,(Hi|Ma|Ur)[a-z]+/g, ',$1');

  it('is refused a recoded column, by name', () => {
    const model = runOn(files, `${PLAN} --save-model model.json`).read('model.json');
    const { status, stdout, stderr } = runOn(
      { ...files, beneficiaries: shortened, model },
      'plan --budget 40',
    );
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain('The column "language" seems to have been recoded');
  });

  it('makes a schedule raise an alert, until a model is trained without the column', async () => {
    const history = files.history.replace(
      /^(P\d+),(\d)/gm,
      (_, id, period) => `${id},${weekAfter(LAST_WEEK, period - 7)}`,
    );
    const id = await programOf(t, { ...files, history });
    await modelOf(t, id);
    await t.admin.import(id, 'beneficiaries', shortened);
    await t.admin.put(`/programs/${id}/schedules/list`, { weekday: 3, time: '11:00' });
    t.clock.pass({ hours: 1 });
    await t.tick();
    expect(await t.admin.all(`/programs/${id}/call-lists`)).toEqual([]);
    const [alert] = await t.admin.all(`/programs/${id}/alerts`);
    expect(alert).toMatchObject({
      kind: 'run_failed',
      message: expect.stringContaining('"language"'),
    });

    const next = await modelOf(t, id);
    expect(next.warnings.join()).toMatch(/"language" seems to have been recoded.*left out/);
    await t.admin.put(`/programs/${id}/active-model`, { modelId: next.id });
    expect((await t.admin.makeList(id)).entries).toHaveLength(40);
  });

  it('tells a recoding from the changes that every register has', async () => {
    const trained = await trainedOn(files);
    const ages = (change) => (text) =>
      text.replace(/,(\d+)$/gm, (_, age) => `,${change(Number(age))}`);
    const cases = [
      [(text) => text.replaceAll('Urdu', 'ur'), '"language" seems to have been recoded'],
      [(text) => text.replace(/Hindi|Marathi|Urdu/g, ''), '"language" is now blank for 100%'],
      [ages(() => ''), '"age" is now blank for 100%'],
      [ages((age) => 12 * age), '"age" seems to have been recoded'],
      [ages(() => 25), '"age" seems to have been recoded'],
      [ages((age) => age + 1)],
      [(text) => text.toUpperCase()],
      [(text) => text.replace(/^(P\d*[01]),\w+/gm, '$1,Tamil')],
      [(text) => text.replace(/Marathi|Urdu/g, 'Hindi')],
    ];
    for (const [recode, fault] of cases) {
      const later = { ...files, beneficiaries: recode(files.beneficiaries) };
      const cohort = await cohortOf(later, { featureKinds: trained.model.features });
      for (const model of [trained, withoutFindings(trained)]) {
        expect(misfit(model, cohort)).toEqual(fault && expect.stringContaining(fault));
      }
    }
  });
});
