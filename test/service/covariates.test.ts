import { inflateRawSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { valuesAt } from '../../src/engine/cohort/covariates.js';
import { audit } from '../../src/engine/workflows/audit.js';
import { readCohort } from '../../src/files/cohort.js';
import { bufferSource } from '../../src/files/source.js';
import { loadCohort } from '../../src/service/cohorts/load-cohort.js';
import { Database } from '../../src/service/platform/database/database.js';
import { readPeriod } from '../../src/service/programs/calendar.js';
import { Program } from '../../src/service/programs/program.entity.js';
import { appointmentFiles, TRUE_EFFECT } from '../../bench/appointments.js';
import { holds } from '../audit/programs.js';
import { onEachBackend } from './support/backends.js';
import { csv, LAST_WEEK, statesFile, THIS_WEEK, weekAfter } from './support/files.js';
import { useService } from './support/service.js';

onEachBackend('what was known at each row', (backend) => {
  const t = useService(backend);
  const { admin } = t;
  const mapCovariate = (id: string, header: string) =>
    admin.put(`/programs/${id}/mappings/history`, { columns: [{ header, role: 'covariate' }] });
  const revert = ({ importId }) => admin.run(`/imports/${importId}/revert`);
  const people = (id: string, ...lines: string[]) =>
    admin.import(id, 'beneficiaries', csv(...lines));
  const batch = (id: string, ...rows: object[]) =>
    admin.run(`/programs/${id}/imports/history`, { rows });
  const figuresOf = async (id: string) =>
    (await admin.get(`/audits/${(await admin.run(`/programs/${id}/audits`)).auditId}`)).figures;

  /** For each period, everyone's value of one column. */
  async function seen(id: string, name: string, periods, pastFeatures = true) {
    const { db } = t.service.app.get(Database);
    const program = await db.findOneByOrFail(Program, { id });
    const { cohort } = await loadCohort(db, program, { pastFeatures });
    return periods.map((label) => {
      const columns = valuesAt(cohort, readPeriod(program, label).period);
      const { values, codes, levels } = columns.find((one) => one.name === name) ?? {};
      return codes ? Array.from(codes, (code: number) => levels[code]) : values && [...values];
    });
  }

  describe('covariates', () => {
    it('come in batches, lie over one another, and go with their import', async () => {
      const id = await t.program();
      await people(id, 'id', 'B1', 'B2');
      const row = (who: string, covariates: object) => ({
        id: who,
        period: 1,
        state: 1,
        covariates,
      });
      await batch(id, row('B1', { days: 3, Nurse: 'away' }), row('B2', { days: 0 }));
      const later = await batch(id, row('B1', { days: 4.5 }), row('B2', { days: 0, Nurse: '' }));
      expect(later).toMatchObject({ changed: 1, unchanged: 1 });
      expect(await seen(id, 'days', [1])).toEqual([[4.5, 0]]);
      expect(await seen(id, 'nurse', [1])).toEqual([['away', undefined]]);
      await revert(later);
      expect(await seen(id, 'days', [1])).toEqual([[3, 0]]);

      await expect(batch(id, row('B1', { State: 1 }))).rejects.toThrow(/400.*covariates/);
      await expect(batch(id, row('B1', { visit: '2026-03-20' }))).rejects.toThrow('count of days');
      await expect(batch(id, row('B1', { days: 1 }), row('B1', { days: 2 }))).rejects.toThrow(
        'It differs from row',
      );
    });

    it("are in a person's dossier, and are erased with them", async () => {
      const id = await t.program();
      await people(id, 'id', 'B1', 'B2');
      await mapCovariate(id, 'ward');
      await admin.import(id, 'history', csv('id,period,state,ward', 'B1,1,1,east', 'B2,1,0,west'));
      const { timeline } = await admin.get(`/programs/${id}/beneficiaries/B1/export`);
      expect(timeline.history).toMatchObject([{ covariates: { ward: 'east' } }]);

      await admin.delete(`/programs/${id}/beneficiaries/B1`);
      const [stored] = await t.query('SELECT * FROM history_block WHERE program_id = $1', [id]);
      expect(String(inflateRawSync(stored.covariates)).match(/east|west/g)).toEqual(['west']);
    });
  });

  describe('features', () => {
    it('describe old history as they first came, and later rows as they change', async () => {
      const id = await t.program();
      await people(id, 'id,risk', 'B1,none', 'B2,low');
      await people(id, 'id,risk', 'B1,mild');
      await admin.import(id, 'history', statesFile(2, ['1', '2']));
      const mistake = await people(id, 'id,risk', 'B1,high', 'B3,high');
      await admin.import(id, 'history', statesFile(3, ['2', '3']));
      await people(id, 'id,risk', 'B1,high', 'B2,mild', 'B3,high');
      await admin.import(id, 'history', statesFile(3, ['4']));
      const today = ['high', 'mild', 'high'];
      expect(await seen(id, 'risk', [2, 3, 4])).toEqual([
        ['mild', 'low', 'high'],
        ['high', 'low', 'high'],
        today,
      ]);
      expect(await seen(id, 'risk', [2], false)).toEqual([today]);

      await revert(mistake);
      expect(await seen(id, 'risk', [3, 4])).toEqual([['mild', 'low', 'high'], today]);
    });

    it('do not describe a week that had passed, though its states come later', async () => {
      const id = await t.program();
      await people(id, 'id,visits', 'B1,1');
      await admin.import(id, 'history', statesFile(1, [weekAfter(LAST_WEEK, -1)]));
      await people(id, 'id,visits', 'B1,2');
      await admin.import(id, 'history', statesFile(1, [LAST_WEEK, THIS_WEEK]));
      expect(await seen(id, 'visits', [LAST_WEEK, THIS_WEEK])).toEqual([[1], [2]]);
    });
  });

  // These take seconds, and what they add to the above does not depend on the database.
  if (backend === 'servers') return;

  it("covariates mend an audit's sign as on the command line, and reach models and lists", async () => {
    const { register, history } = appointmentFiles(500);
    const id = await t.program();
    await admin.import(id, 'beneficiaries', register);
    await admin.import(id, 'history', history);
    expect((await figuresOf(id)).obstacle).toContain('"days_until_visit" foretells');

    await mapCovariate(id, 'Days until visit');
    expect(await admin.import(id, 'history', history)).toMatchObject({ added: 0, changed: 5000 });
    const { listedEffect, covariates } = await figuresOf(id);
    expect(listedEffect.low).toBeGreaterThan(0);
    expect(holds(listedEffect, TRUE_EFFECT)).toBe(true);
    expect(covariates).toEqual(['days_until_visit']);
    const { cohort } = await readCohort(
      { beneficiaries: bufferSource('a', register), history: bufferSource('b', history) },
      { mappings: { history: { columns: { 'Days until visit': 'covariate' } } } },
    );
    expect(listedEffect).toEqual((await audit(cohort)).listedEffect);

    const { modelId } = await admin.run(`/programs/${id}/models`, { method: 'hierarchical' });
    const model = await admin.get(`/models/${modelId}`);
    expect(model).toMatchObject({ covariates, evaluation: { callsHelp: true } });
    await admin.put(`/programs/${id}/active-model`, { modelId });
    expect(await admin.makeList(id)).toMatchObject({
      planner: 'whittle',
      entries: { length: 5 },
    });
  });

  it('features change no audit and teach no model if they came after the calls', async () => {
    const { register, history } = appointmentFiles(150);
    const id = await t.program();
    await admin.import(id, 'beneficiaries', register);
    const past = await admin.import(id, 'history', history);
    const before = await figuresOf(id);
    const notes = Array.from({ length: 150 }, (_, i) => `B${i},${20 + (i % 17)},${i % 3}`);
    await people(id, 'id,age,rating', ...notes);
    expect(await figuresOf(id)).toEqual(before);
    const { modelId } = await admin.run(`/programs/${id}/models`, { method: 'hierarchical' });
    const { portrait, warnings } = await admin.get(`/models/${modelId}`);
    expect(portrait.features.map(({ name }) => name)).toEqual(['age']);
    expect(warnings.join()).toContain('"rating" was imported after every row');

    await revert(past);
    await admin.import(id, 'history', history);
    expect((await seen(id, 'rating', [1]))[0]).toContain(2);
  });
});
