import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { onEachBackend } from './support/backends.js';
import {
  csv,
  LAST_WEEK,
  peopleFile,
  readyProgram,
  statesFile,
  weekAfter,
} from './support/files.js';
import { useService } from './support/service.js';

onEachBackend('imports', (backend) => {
  const t = useService(backend, { CALLPLAN_MAX_UPLOAD_MB: '1' });
  const { admin } = t;
  const people = (id: string, query = '') => admin.all(`/programs/${id}/beneficiaries${query}`);
  const person = (id: string, who: string) => admin.get(`/programs/${id}/beneficiaries/${who}`);
  const history = async (id: string, who: string) =>
    (await admin.get(`/programs/${id}/beneficiaries/${who}/timeline`)).history;
  const alerts = (id: string) => admin.all(`/programs/${id}/alerts`);
  const revert = ({ importId }) => admin.run(`/imports/${importId}/revert`);

  it('takes a file raw, as a form, gzipped or as JSON, and keeps ids as text', async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', csv('id,name', '007,Zoé', '7,आशा'));
    const form = await admin
      .send('post', `/programs/${id}/imports?kind=beneficiaries`)
      .attach('file', gzipSync(csv('id', '1e3')), 'more.csv.gz')
      .expect(202);
    await admin.result(form.body);
    const rows = [{ id: '1000', trialArm: 'a', enrolledOn: '2026-01-05', features: { age: 31 } }];
    await admin.run(`/programs/${id}/imports/beneficiaries`, { rows: [...rows, { id: 'x/y' }] });
    await admin.run(`/programs/${id}/imports/history`, {
      rows: [{ id: '007', period: '2026-W09', state: 1, action: 1, reached: false }],
    });

    expect(await people(id)).toMatchObject([
      { id: '007', name: 'Zoé', status: 'active' },
      { id: '7', name: 'आशा' },
      { id: '1e3', name: null },
      { id: '1000', trialArm: 'a', enrolledOn: '2026-01-05', features: { age: '31' } },
      { id: 'x/y' },
    ]);
    expect((await person(id, 'x%2Fy')).id).toBe('x/y');
    expect((await admin.get(`/imports/${form.body.importId}`)).fileName).toBe('more.csv.gz');
    expect(await history(id, '007')).toMatchObject([
      { period: LAST_WEEK, state: 1, action: 1, reached: false },
    ]);
  });

  it('searches by id, name and phone, and pages without gaps', async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', peopleFile(1200));
    const found = async (query: string) => (await people(id, query)).map((one) => one.id);
    expect(new Set(await found('')).size).toBe(1200);
    expect(await found('?search=mother%201200')).toEqual(['B1200']);
    expect(await found('?search=(202)%20555-0104')).toEqual(['B5']);
    expect(await found('?search=%25')).toEqual([]);
    expect(await found('?site=south')).toHaveLength(600);
  });

  it('shows people as completed once they pass their end or the program length', async () => {
    const id = await t.program({ programLength: 4 });
    const rows = ['A,,2026-03-03', 'B,,2026-03-04', 'C,2026-02-08,', 'D,2026-02-09,'];
    await admin.import(id, 'beneficiaries', csv('id,enrolled_on,ends_on', ...rows));
    expect((await people(id, '?status=completed')).map((one) => one.id)).toEqual(['A', 'C']);
  });

  it('never blanks what a later file does not mention', async () => {
    const id = await readyProgram(t, 2);
    const before = await person(id, 'B1');
    const report = await admin.import(id, 'beneficiaries', csv('id,name,phone', 'B1,Test,'));
    expect(report).toMatchObject({ added: 0, changed: 1 });
    expect(await person(id, 'B1')).toEqual({ ...before, name: 'Test' });

    await admin.import(id, 'history', csv('id,period,state,action', `B2,${LAST_WEEK},,1`));
    expect(await history(id, 'B2')).toMatchObject([{ state: 1, action: 1 }]);
  });

  it('has no effect when repeated', async () => {
    const id = await readyProgram(t, 20);
    const same = { status: 'repeated', added: 0, changed: 0, unchanged: 20 };
    expect(await admin.import(id, 'beneficiaries', peopleFile(20))).toMatchObject(same);
    expect(await admin.import(id, 'history', statesFile(20, [LAST_WEEK]))).toMatchObject(same);
    expect(await admin.all(`/programs/${id}/periods`)).toMatchObject([
      { observed: 20, engagement: 0.5 },
    ]);
  });

  it('previews without changing anything, and applies without a second upload', async () => {
    const id = await t.program();
    const preview = await admin.import(id, 'beneficiaries', peopleFile(3), '&preview=true');
    expect(preview).toMatchObject({ status: 'previewed', added: 3 });
    expect(await people(id)).toEqual([]);
    await admin.run(`/imports/${preview.importId}/apply`);
    expect(await people(id)).toHaveLength(3);
    await admin.send('post', `/imports/${preview.importId}/apply`, {}).expect(409);
    expect(await t.query('SELECT FROM stored_file WHERE program_id = $1', [id])).toEqual([]);
  });

  it('lands nothing if even the last row is bad, unless asked for the good rows', async () => {
    const id = await readyProgram(t, 3);
    const before = await people(id);
    const rows = Array.from({ length: 9000 }, (_, i) => `B${i + 1},Changed ${i},2026-01-05`);
    const file = csv('id,name,enrolled_on', ...rows, 'Z,=1+1,someday');
    const accepted = await admin.upload(id, 'beneficiaries', file);
    const job = await admin.ended(accepted);
    expect(job).toMatchObject({ status: 'failed', setbacks: [] });
    expect(job.error).toContain('row 9002, column "enrolled_on"');
    expect(await people(id)).toEqual(before);
    expect(await t.query('SELECT FROM beneficiary WHERE program_id = $1', [id])).toHaveLength(3);

    const bad = await admin
      .send('get', `/imports/${accepted.importId}/bad-rows/export`)
      .expect(200);
    expect(bad.text).toMatch(
      /row,column,problem,id,name,enrolled_on\r\n9002,enrolled_on,.*,Z,"'=1\+1"/,
    );
    const report = await admin.run(`/imports/${accepted.importId}/apply`, { skipBadRows: true });
    expect(report).toMatchObject({ added: 8997, changed: 3, badRows: 1 });
  });

  it('names unknown ids, future states and rows that disagree', async () => {
    const id = await readyProgram(t, 3);
    const week = weekAfter(LAST_WEEK, -1);
    const rows = [`B9,${week},1`, `B1,${weekAfter(week, 9)},1`, `B2,${week},1`, `B2,${week},0`];
    const file = csv('id,period,state', ...rows, `B3,${week},1`, `B3,${week},1`, `B1,${week},x`);
    const { importId, added } = await admin.import(id, 'history', file, '&skipBadRows=true');
    const bad = await admin.all(`/imports/${importId}/bad-rows`);
    expect(bad.map(({ row, column }) => `${row} ${column}`)).toEqual([
      '2 id',
      '3 period',
      '4 period',
      '5 period',
      '8 state',
    ]);
    expect(added).toBe(1);
    expect(await history(id, 'B2')).toHaveLength(1);
  });

  it('lets no file undo an opt-out, and no revert either', async () => {
    const id = await readyProgram(t, 3);
    const optOut = await admin.import(
      id,
      'beneficiaries',
      csv('id,status', 'B1,opted_out', 'B2,??'),
    );
    const undo = await admin.import(id, 'beneficiaries', csv('id,status', 'B1,active'));
    expect(undo.warnings.join()).toMatch(/Row 2: .*no file can undo/);
    expect((await people(id)).map(({ status }) => status)).toEqual([
      'opted_out',
      'unknown',
      'active',
    ]);
    await revert(optOut);
    expect((await people(id)).map(({ status }) => status)).toEqual([
      'opted_out',
      'active',
      'active',
    ]);

    const path = `/programs/${id}/beneficiaries/B1/status`;
    await admin.send('put', path, { status: 'active' }).expect(400);
    await admin.put(path, { status: 'active', reason: 'She asked to rejoin.' });
    expect((await person(id, 'B1')).status).toBe('active');
    await admin.import(id, 'beneficiaries', csv('id,status', 'B1,completed'));
    expect((await person(id, 'B1')).status).toBe('completed');
  });

  it('reverts one import of people as if it had never been, keeping the later ones', async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', csv('id,name,age', 'A,First,20', 'B,First,21'));
    const wrong = csv('id,name,age', 'A,Wrong,90', 'B,Second,91', 'C,Wrong,92', 'D,Wrong,93');
    const mistake = await admin.import(id, 'beneficiaries', wrong);
    await admin.import(id, 'beneficiaries', csv('id,name', 'B,Second', 'D,Third'));
    await admin.put(`/programs/${id}/beneficiaries/C/status`, {
      status: 'deceased',
      reason: 'Told.',
    });
    await revert(mistake);
    expect((await people(id)).map(({ id, name, features }) => [id, name, features.age])).toEqual([
      ['A', 'First', '20'],
      ['B', 'Second', '21'],
      ['D', 'Third', undefined],
    ]);
    await admin.send('post', `/imports/${mistake.importId}/revert`).expect(409);
    await admin.import(id, 'beneficiaries', csv('id,status', 'C,active'));
    expect((await person(id, 'C')).status).toBe('deceased');
  });

  it('reverts history to what the other imports say', async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', peopleFile(2));
    await revert(await admin.import(id, 'history', statesFile(2, ['5'])));
    const weeks = [weekAfter(LAST_WEEK, -1), LAST_WEEK];
    await admin.import(
      id,
      'history',
      statesFile(2, [weeks[0]], () => 0),
    );
    const wrong = await admin.import(
      id,
      'history',
      statesFile(2, weeks, () => 2),
    );
    expect(wrong).toMatchObject({ added: 2, changed: 2 });
    await revert(wrong);
    expect(await history(id, 'B1')).toMatchObject([{ period: weeks[0], state: 0 }]);
    expect(await admin.all(`/programs/${id}/periods`)).toMatchObject([{ engagement: 0 }]);
  });

  it('alerts to a week that departs sharply, which can be voided and restored', async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', peopleFile(200));
    const weeks = [-5, -4, -3, -2, -1, 0].map((offset) => weekAfter(LAST_WEEK, offset));
    await admin.import(id, 'history', statesFile(200, weeks.slice(0, 4)));
    expect(await alerts(id)).toEqual([]);
    const outage = await admin.import(
      id,
      'history',
      statesFile(200, [weeks[4]], () => 0),
    );
    expect(outage.warnings.join()).toContain('engagement is 0%, against about 50%');
    expect(await alerts(id)).toMatchObject([{ kind: 'unusual_week', subjectId: outage.importId }]);

    await admin.put(`/programs/${id}/beneficiaries/B1/status`, {
      status: 'opted_out',
      reason: 'Asked.',
    });
    await admin.put(`/programs/${id}/periods/${weeks[4]}/void`, { reason: 'The lines were down.' });
    expect(await alerts(id)).toEqual([]);
    expect((await person(id, 'B1')).status).toBe('opted_out');
    const list = await admin.makeList(id, { period: weeks[5], draft: true });
    expect(list.dataThrough).toBe(weeks[3]);
    expect(list.entries[0].reasonParts.recent).toEqual({ kind: 'unseen', periods: 1 });

    await admin.import(id, 'history', statesFile(60, [weeks[5]]));
    expect((await alerts(id))[0].message).toContain('60 people have a state, against about 200');
    await admin.delete(`/programs/${id}/periods/${weeks[4]}/void`);
    expect((await history(id, 'B2')).at(-2)).toMatchObject({ state: 0, voided: false });
  });

  it("keeps a site's coordinator to that site's people", async () => {
    const id = await readyProgram(t, 2);
    const north = await t.user('coordinator', id, { sites: ['north'] });
    const file = csv('id,name,site', 'B1,Ours,', 'B2,Theirs,North', 'B3,New,South', 'B4,New,North');
    const report = await north.import(id, 'beneficiaries', file, '&skipBadRows=true');
    expect(report).toMatchObject({ added: 1, changed: 1, badRows: 2 });
    expect((await people(id)).map(({ name }) => name)).toEqual(['Ours', 'Mother 2', 'New']);
    const states = await north.ended(await north.upload(id, 'history', statesFile(2, [LAST_WEEK])));
    expect(states.error).toContain('row 3, column "id"');
    expect(await north.all(`/programs/${id}/imports`)).toHaveLength(2);
  });

  it('refuses a missing, broken or oversized upload, and keeps none of it', async () => {
    const id = await t.program();
    const send = () => admin.send('post', `/programs/${id}/imports?kind=beneficiaries`);
    const file = Buffer.from(peopleFile(2));
    await send().expect(400);
    await send().send({ id: 'B1' }).expect(400);
    await send().attach('other', file, 'a.csv').expect(400);
    await send().attach('file', file, 'a.csv').attach('file', file, 'b.csv').expect(400);
    await send().field('preview', 'true').attach('file', file, 'a.csv').expect(400);
    await send().type('multipart/form-data').send('no boundary').expect(400);
    const cut = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nid\nB1';
    await send().type('multipart/form-data; boundary=b').send(cut).expect(400);
    await send()
      .type('text/csv')
      .send(Buffer.alloc(2 ** 20 + 1, 'a'))
      .expect(413);
    expect(await t.query('SELECT FROM stored_file WHERE program_id = $1', [id])).toEqual([]);
    expect(await admin.all(`/programs/${id}/imports`)).toEqual([]);
  });

  it.each([
    ['no id column', csv('colour', 'red')],
    ['binary data', Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 1, 2, 0, 255, 254, 0, 0])],
  ])('fails a file with %s at once, saying why', async (_, file) => {
    const job = await admin.ended(await admin.upload(await t.program(), 'beneficiaries', file));
    expect(job).toMatchObject({ status: 'failed', setbacks: [] });
  });
});
