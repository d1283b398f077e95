import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { audit } from '../../src/engine/workflows/audit.js';
import { readCohort } from '../../src/files/cohort.js';
import { bufferSource } from '../../src/files/source.js';
import { calledHistory, calledProgram } from './support/called.js';
import {
  csv,
  LAST_WEEK,
  peopleFile,
  readyProgram,
  statesFile,
  THIS_WEEK,
  weekAfter,
} from './support/files.js';
import { START, useService } from './support/service.js';

const t = useService('embedded');
beforeEach(() => t.clock.set(START));

const makeAudit = async (who, programId, order = {}) =>
  who.get(`/audits/${(await who.run(`/programs/${programId}/audits`, order)).auditId}`);

describe('audits', () => {
  let id, analyst, made;
  beforeAll(async () => {
    id = await calledProgram(t, 200, 9);
    analyst = await t.user('analyst', id);
    made = await makeAudit(analyst, id, { title: '<b>Spring</b>' });
  });

  it('gives the figures that the same files give on the command line', async () => {
    const file = (text) => bufferSource('made-up.csv', Buffer.from(text));
    const sources = { beneficiaries: file(peopleFile(200)), history: file(calledHistory(200, 9)) };
    const { cohort, details } = await readCohort(sources, {});
    expect(made.figures).toEqual(JSON.parse(JSON.stringify(await audit(cohort, details))));
    expect(made.verdict.finding).toBe('helped');
    expect(made.coverage.dataCutoff).toBe(LAST_WEEK);
  });

  it('is opened by a viewer in every format, with no name, phone or id in it', async () => {
    const viewer = await t.user('viewer', id);
    expect((await viewer.all(`/programs/${id}/audits`)).map((one) => one.id)).toContain(made.id);
    const download = (format) =>
      viewer.send('get', `/audits/${made.id}/export?format=${format}`).expect(200);
    const [page, sheet, json] = await Promise.all(['html', 'csv', 'json'].map(download));
    expect(page.text).toContain('&#60;b&#62;Spring');
    expect(page.headers['content-security-policy']).toContain("default-src 'none'");
    expect(sheet.text).toContain(String(made.figures.listedEffect.estimate));
    expect(json.body).toEqual((await viewer.get(`/audits/${made.id}`)).figures);
    for (const { text } of [page, sheet, json]) expect(text).not.toMatch(/Mother|\+1202|\bB\d+\b/);
    await download('xlsx');
    await viewer.send('post', `/programs/${id}/audits`, {}).expect(403);
    await (await t.user('caller', id)).send('get', `/audits/${made.id}`).expect(403);
    await (await t.user('viewer', await t.program())).send('get', `/audits/${made.id}`).expect(404);
  });

  it('covers chosen weeks and sites, and is hidden from those limited to others', async () => {
    const [from, to] = [weekAfter(LAST_WEEK, -5), weekAfter(LAST_WEEK, -2)];
    const north = await makeAudit(analyst, id, { from, to, sites: ['north'] });
    expect(north.coverage).toMatchObject({
      from,
      to,
      sites: ['North'],
      people: 100,
      dataCutoff: LAST_WEEK,
    });
    expect(north.figures.overlap.transitions).toBe(400);

    const [inNorth, inSouth] = await Promise.all(
      ['NORTH', 'South'].map((site) => t.user('analyst', id, { sites: [site] })),
    );
    expect((await inNorth.all(`/programs/${id}/audits`)).map((one) => one.id)).toEqual([north.id]);
    await inNorth.send('get', `/audits/${made.id}/export`).expect(404);
    await inSouth.send('get', `/audits/${north.id}`).expect(404);
    await inSouth.send('post', `/programs/${id}/audits`, { sites: ['North'] }).expect(403);
    expect((await makeAudit(inSouth, id)).coverage.sites).toEqual(['South']);
  });

  it('names the cause when it cannot be made', async () => {
    const failure = async (order) =>
      (await analyst.ended(await analyst.post(`/programs/${id}/audits`, order))).error;
    expect(await failure({ sites: ['East'] })).toMatch(/no site "East".*"North", "South"/);
    expect(await failure({ control: 'placebo' })).toMatch(/no control arm "placebo"/);
    expect(await failure({ from: '2027-01-04' })).toMatch(/no period to audit/);
    await analyst
      .send('post', `/programs/${id}/audits`, { from: THIS_WEEK, to: LAST_WEEK })
      .expect(400);
    await analyst.send('post', `/programs/${id}/audits`, { from: 'soon' }).expect(400);
  });

  it('stays as it was when the data change', async () => {
    const page = async () =>
      (await analyst.send('get', `/audits/${made.id}/export`).expect(200)).text;
    const before = await page();
    await t.admin.import(id, 'history', statesFile(200, [LAST_WEEK, THIS_WEEK]), '&asWritten=true');
    await t.admin.delete(`/programs/${id}/beneficiaries/B1`);
    expect(await analyst.get(`/audits/${made.id}`)).toEqual(made);
    expect(await page()).toBe(before);
    expect((await makeAudit(analyst, id)).coverage).toMatchObject({
      dataCutoff: THIS_WEEK,
      people: 199,
    });
  });
});

describe('operations', () => {
  it('counts listings, attempts and people so that they add up, live and in an audit', async () => {
    const id = await readyProgram(t, 40, { budget: 12, cooldown: 0 });
    const caller = await t.user('caller', id, { name: 'Asha' });
    const { entries } = await t.admin.makeList(id);
    await caller.report(entries[0], 'no_answer');
    t.clock.pass({ hours: 1 });
    for (const entry of entries.slice(0, 4)) await caller.report(entry, 'reached');
    await caller.report(entries[4], 'no_answer');
    await t.admin.import(
      id,
      'beneficiaries',
      csv('id,status', `${entries[5].beneficiaryId},opted_out`),
    );
    t.clock.pass({ days: 7 });
    await t.admin.import(id, 'history', statesFile(40, [THIS_WEEK]));
    const idle = await t.admin.makeList(id);

    const path = `/programs/${id}/operations`;
    expect((await t.admin.get(path)).byPeriod.map((week) => week.barelyWorked)).toEqual([
      false,
      false,
    ]);
    t.clock.pass({ days: 7 });
    const live = await t.admin.get(path);
    const total = { listed: 24, withdrawn: 1, attempted: 5, attempts: 6, reached: 4, presumed: 0 };
    expect(live.total).toEqual({ ...total, attemptRate: 5 / 23, reachRate: 4 / 5 });
    expect(live.byPeriod.map((week) => week.barelyWorked)).toEqual([false, true]);
    const listed = new Set([...entries, ...idle.entries].map((entry) => entry.beneficiaryId)).size;
    expect(live.people).toEqual({ enrolled: 40, listed, reached: 4, completed: 0 });
    for (const split of [live.bySite, live.byCaller, live.byPeriod]) {
      for (const [count, value] of Object.entries(total)) {
        expect(split.reduce((sum, part) => sum + part[count], 0)).toBe(value);
      }
    }
    expect(live.byCaller[0].name).toContain('Asha');
    expect((await t.admin.get(`${path}?to=${THIS_WEEK}`)).total.listed).toBe(12);
    const north = await t.user('coordinator', id, { sites: ['North'] });
    expect((await north.get(path)).bySite).toEqual([live.bySite[0]]);
    expect((await t.admin.get(`${path}?site=south`)).bySite).toEqual([live.bySite[1]]);

    const { figures } = await makeAudit(t.admin, id);
    expect(figures.operations).toEqual({
      ...live,
      byCaller: [{ ...live.byCaller[0], name: 'Caller 1' }],
    });
    expect(figures).toMatchObject({
      listedEffect: null,
      obstacle: expect.stringMatching(/too few calls/),
    });
    expect(figures.verdict.finding).toBe('unknown');
  });

  it('is empty before the first list', async () => {
    const { total, byPeriod } = await t.admin.get(`/programs/${await t.program()}/operations`);
    expect([total.listed, total.attemptRate, byPeriod]).toEqual([0, null, []]);
  });
});

describe('model health', () => {
  it('raises one alert when engagement leaves the model behind, until another is activated', async () => {
    const id = await calledProgram(t, 200, 6, { budget: 20 });
    const checks = `/programs/${id}/health-checks`;
    const due = async () =>
      (await t.admin.all(`/programs/${id}/alerts?status=open`)).filter(
        ({ kind }) => kind === 'retraining_due',
      );
    const train = async () =>
      (await t.admin.run(`/programs/${id}/models`, { method: 'hierarchical' })).modelId;
    await t.admin.send('post', checks, {}).expect(400);
    const modelId = await train();
    await t.admin.put(`/programs/${id}/active-model`, { modelId });

    const { healthCheckId } = await t.admin.run(checks, { otherModelId: modelId });
    const { health } = await t.admin.get(`/health-checks/${healthCheckId}`);
    expect(health).toMatchObject({ retrainingDue: false, drift: null });
    expect(health.agreement).toMatchObject({ k: 20, precisionAtK: 1 });

    await t.admin.import(
      id,
      'history',
      csv(
        'id,period,state,action',
        ...statesFile(200, [THIS_WEEK], (i) => +(i < 10))
          .trim()
          .split('\n')
          .slice(1)
          .map((row) => `${row},`),
      ),
      '&asWritten=true',
    );
    // So steep a fall looks like an outage until it is confirmed.
    await t.admin.delete(`/programs/${id}/periods/${THIS_WEEK}/void`);
    await t.admin.makeList(id);
    await t.tick();
    const [latest] = await t.admin.all(checks);
    expect(latest.health.drift).toMatchObject({ drifted: true, after: 0.05 });
    await t.admin.run(checks);
    expect(await due()).toMatchObject([
      { message: expect.stringMatching(/due for model 1.*to 5.0%/) },
    ]);
    expect((await makeAudit(t.admin, id)).figures.health.retrainingDue).toBe(true);

    await t.admin.put(`/programs/${id}/active-model`, { modelId: await train() });
    expect(await due()).toEqual([]);
  });
});
