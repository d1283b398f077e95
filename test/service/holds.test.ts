import { expect, it } from 'vitest';
import { Client } from './support/client.js';
import { onEachBackend } from './support/backends.js';
import { csv, idsOf, LAST_WEEK, listed, readyProgram, statesFile } from './support/files.js';
import { useService } from './support/service.js';

const OPTED_OUT = { columns: [{ header: 'Agreed', role: 'opted_out' }] };
const agreed = (count: number) => csv('id,Agreed', ...idsOf(count).map((id) => `${id},yes`));

onEachBackend('what files say against calling', (backend) => {
  const t = useService(backend);
  const { admin } = t;
  const people = (id: string, file: string, query = '') =>
    admin.import(id, 'beneficiaries', file, query);
  const statuses = async (id: string) =>
    (await admin.all(`/programs/${id}/beneficiaries`)).map(({ status }) => status);
  const mappingOf = async (id: string) => (await admin.all(`/programs/${id}/mappings`))[0].mapping;
  const failure = async (accepted) => (await admin.ended(await accepted)).error;
  const setStatus = (id: string, person: string, status: string) =>
    admin.put(`/programs/${id}/beneficiaries/${person}/status`, { status, reason: 'Checked' });
  async function mapped(id: string, file: string, mapping: object, choices = {}) {
    const { importId } = await people(id, file, '&preview=true');
    return admin.run(`/imports/${importId}/apply`, { mapping, ...choices });
  }
  async function keyFor(id: string) {
    const key = new Client(t);
    key.token = (
      await admin.post('/api-keys', { name: 'Sync', role: 'coordinator', programIds: [id] })
    ).token;
    return key;
  }

  it('holds people off open and later lists, until one step settles each doubt', async () => {
    const id = await readyProgram(t, 4, { explore: 0 });
    const list = await admin.makeList(id);
    await admin.post(`/call-lists/${list.id}/publish`);
    const file = csv(
      'id,Date of death,Birth outcome',
      'B1,,Live',
      'B2,2026-02-20,',
      'B3,,Still',
      'B4,,LSCS',
    );
    const preview = await people(id, file, '&preview=true');
    expect(preview).toMatchObject({ held: 3, stopped: 0 });
    expect(preview.columns[1]).toMatchObject({
      role: 'stop',
      confidence: 'doubtful',
      reason: 'its header suggests a death',
    });
    expect(await statuses(id)).not.toContain('held');

    await admin.run(`/imports/${preview.importId}/apply`);
    expect(await statuses(id)).toEqual(['active', 'held', 'held', 'held']);
    const entries = await admin.all(`/call-lists/${list.id}/entries`);
    expect(listed({ entries: entries.filter(({ withdrawn }) => !withdrawn) })).toEqual(['B1']);
    expect(listed(await admin.makeList(id, { period: '2026-03-09' }))).toEqual(['B1']);
    expect(await admin.all(`/programs/${id}/alerts`)).toMatchObject([{ kind: 'people_held' }]);
    expect((await admin.all(`/programs/${id}/holds`))[0]).toMatchObject({
      beneficiaryId: 'B2',
      name: 'Mother 2',
      header: 'Date of death',
      value: '2026-02-20',
    });

    await people(id, csv('id,status', 'B2,active'));
    const doubts = await admin.all(`/programs/${id}/doubts`);
    expect(doubts.map(({ code }) => code)).toEqual(['', 'Still', 'LSCS']);
    for (const [i, status] of ['deceased', 'bereaved', 'active'].entries()) {
      const { kind, cause, header, code } = doubts[i];
      expect(
        await admin.post(`/programs/${id}/doubts/settle`, { kind, cause, header, code, status }),
      ).toEqual({ people: 1 });
    }
    expect(await statuses(id)).toEqual(['active', 'deceased', 'bereaved', 'active']);
    expect(await admin.all(`/programs/${id}/alerts`)).toEqual([]);

    const later = await people(
      id,
      csv('id,Date of death,Birth outcome', 'B5,2026-03-01,', 'B6,,LSCS', 'B7,,Other'),
    );
    expect(later).toMatchObject({ stopped: 1, held: 1 });
    expect((await statuses(id)).slice(4)).toEqual(['deceased', 'active', 'held']);
  });

  it('lifts a hold by a mapping, or for one person by hand, but not by an API key', async () => {
    const id = await readyProgram(t, 3);
    const file = csv('id,voided,Remarks', 'B1,1,', 'B2,0,heard that she died', 'B3,0,');
    await people(id, file);
    await admin.put(`/programs/${id}/mappings/beneficiaries`, {
      columns: [{ header: 'voided', role: 'ignore' }],
    });
    expect(await statuses(id)).toEqual(['active', 'held', 'active']);
    const key = await keyFor(id);
    await key
      .send('put', `/programs/${id}/beneficiaries/B2/status`, { status: 'active', reason: 'Sync' })
      .expect(403);
    await setStatus(id, 'B2', 'active');
    expect(await people(id, file)).toMatchObject({ held: 0, warnings: [] });
    await people(id, csv('id,Remarks', 'B2,funeral was on Monday'));
    expect(await statuses(id)).toEqual(['active', 'held', 'active']);
    await admin.delete(`/programs/${id}/beneficiaries/B2`);
    expect(await t.query('SELECT * FROM file_hold WHERE program_id = $1', [id])).toEqual([]);
  });

  it("holds by a skipped bad row, a call log, and a stopped person's second record", async () => {
    const id = await readyProgram(t, 3);
    await setStatus(id, 'B3', 'opted_out');
    const file = csv(
      'id,name,phone,status,ends_on',
      'B1,,,opted out,soon',
      'B9,mother 3,+12025550102,,',
    );
    await people(id, file, '&skipBadRows=true');
    await admin.import(id, 'calls', csv('id,date,outcome', 'B2,2026-02-24,Deceased'));
    expect(await statuses(id)).toEqual(['held', 'held', 'opted_out', 'held']);
    await people(id, csv('id,status', 'B1,active'));
    expect((await statuses(id))[0]).toBe('active');
  });

  it('keeps an opt-out that comes under an id in other digits', async () => {
    const id = await t.program();
    await people(id, csv('id', '101', '१०२'));
    expect(await people(id, csv('id,status', '१०१,opted_out', '102,opted_out'))).toMatchObject({
      added: 0,
      stopped: 2,
    });
    expect(await statuses(id)).toEqual(['opted_out', 'opted_out']);
  });

  it('asks before it stops many, and undoes those stops and that mapping', async () => {
    const id = await readyProgram(t, 12);
    const earlier = { columns: [{ header: 'age', role: 'category' }] };
    await admin.put(`/programs/${id}/mappings/beneficiaries`, earlier);
    await people(id, csv('id,status', 'B4,completed'));
    await setStatus(id, 'B3', 'wrong_number');
    const list = await admin.makeList(id);
    await admin.post(`/call-lists/${list.id}/publish`);
    const entry = list.entries.find(({ beneficiaryId }) => beneficiaryId !== 'B2');

    const { importId, ...preview } = await mapped(id, agreed(12), OPTED_OUT, { preview: true });
    expect(preview).toMatchObject({ stopped: 12, stopsMany: true });
    expect(await failure(admin.post(`/imports/${importId}/apply`))).toContain(
      'would stop 12 people for good',
    );
    expect(await statuses(id)).not.toContain('opted_out');
    await admin.run(`/imports/${importId}/apply`, { confirmStops: true });
    expect(new Set(await statuses(id))).toEqual(new Set(['opted_out']));

    // Two of them do opt out: one on a call, and one in a later file.
    await admin.report(entry, 'opted_out');
    await people(id, csv('id,status', 'B2,opted_out'));
    const { stopped, restoresMapping, notRestored } = await admin.get(
      `/imports/${importId}/revert`,
    );
    expect([stopped, restoresMapping]).toEqual([12, true]);
    expect(notRestored[0]).toContain('12 people whom it stopped will stay stopped');
    await admin.run(`/imports/${importId}/revert`);
    expect(await mappingOf(id)).toEqual(earlier);
    expect(new Set(await statuses(id))).toEqual(new Set(['opted_out']));

    const undoing = [
      `/imports/${importId}/undo-stops`,
      { reason: 'Consent was read as opting out' },
    ] as const;
    await (await keyFor(id)).send('post', ...undoing).expect(403);
    await admin.send('post', undoing[0], {}).expect(400);
    expect(await (await t.user('coordinator', id)).run(...undoing)).toMatchObject({
      stopsUndone: 10,
    });
    const expected = {
      B2: 'opted_out',
      B3: 'wrong_number',
      B4: 'completed',
      [entry.beneficiaryId]: 'opted_out',
    };
    expect(await statuses(id)).toEqual(idsOf(12).map((person) => expected[person] ?? 'active'));
    const { statusChanges: changes } = await admin.get(`/programs/${id}/beneficiaries/B3/timeline`);
    expect(changes.at(-1)).toMatchObject({ status: 'wrong_number', reason: undoing[1].reason });
  });

  it('undoes a first import and its stops in one step, and takes a few opt-outs unasked', async () => {
    const id = await t.program();
    const { importId } = await mapped(id, agreed(60), OPTED_OUT, { confirmStops: true });
    await admin.run(`/imports/${importId}/undo-stops`, { reason: 'Wrong mapping' });
    expect(await mappingOf(id)).toBeNull();
    await people(id, agreed(60));
    expect(new Set(await statuses(id))).toEqual(new Set(['active']));
    const optOuts = csv('id,status', ...idsOf(11).map((person) => `${person},opted_out`));
    expect(await people(id, optOuts)).toMatchObject({
      status: 'applied',
      stopped: 11,
      stopsMany: false,
    });
  });

  it('suspends those missing from a whole register, after a preview, until they reappear', async () => {
    const id = await readyProgram(t, 5);
    await people(id, csv('id,status', 'B5,completed'));
    const file = csv('id,ends_on', 'B1,', 'B2,soon');
    const unseen = await admin.upload(id, 'beneficiaries', file, '&whole=true&skipBadRows=true');
    expect(await failure(unseen)).toContain('2 people are missing from this whole register');
    expect(await statuses(id)).not.toContain('suspended');
    await admin.run(`/imports/${unseen.importId}/apply`, { skipBadRows: true });
    expect(await statuses(id)).toEqual(['active', 'active', 'suspended', 'suspended', 'completed']);
    expect(listed(await admin.makeList(id)).sort()).toEqual(['B1', 'B2']);

    expect(await people(id, csv('id', 'B3'))).toMatchObject({ returned: 1 });
    expect((await statuses(id)).slice(2)).toEqual(['active', 'suspended', 'completed']);
    await admin.run(`/imports/${unseen.importId}/revert`);
    expect(await statuses(id)).toEqual(['active', 'active', 'active', 'active', 'completed']);
  });

  it("takes a site's whole register to be about that site alone", async () => {
    const id = await readyProgram(t, 4);
    const north = await t.user('coordinator', id, { sites: ['North'] });
    await north.import(id, 'beneficiaries', csv('id', 'B1'), '&whole=true&confirmStops=true');
    expect(await statuses(id)).toEqual(['active', 'active', 'suspended', 'active']);
  });

  it('reads a small file as the register was read', async () => {
    const id = await t.program();
    const rows = idsOf(30).map(
      (person, i) =>
        `${person},Ravi${'abcdefghijklmnopqrstuvwxyzабвг'[i]},${20 + i},${13 + (i % 9)}/01/2026`,
    );
    await people(id, csv('id,escort,age,enrolled_on', ...rows));
    await people(id, csv('id,escort,age,enrolled_on', 'B31,Mohan,25,03/02/2026'));
    expect(await admin.get(`/programs/${id}/beneficiaries/B31`)).toMatchObject({
      enrolledOn: '2026-02-03',
    });
    expect((await admin.get(`/programs/${id}/beneficiaries/B31`)).features).toEqual({ age: '25' });
  });

  it('leaves out a row that strays from the stored history', async () => {
    const id = await t.program();
    await people(id, csv('id', ...idsOf(4)));
    await admin.import(id, 'history', statesFile(4, ['1', '2', '3']));
    const report = await admin.import(
      id,
      'history',
      csv('id,period,state', 'B1,99,1', 'B2,4,7', 'B3,4,1'),
      '&skipBadRows=true',
    );
    expect(report).toMatchObject({ rows: 1, badRows: 2, added: 1 });
    const periods = await admin.all(`/programs/${id}/periods`);
    expect(periods.map(({ period }) => period).sort()).toEqual(['1', '2', '3', '4']);
    expect((await admin.get(`/programs/${id}/beneficiaries/B2/timeline`)).stateCount).toBe(2);
  });

  it('stores a bad row once, with its cells cut', async () => {
    const id = await readyProgram(t, 1);
    const long = 'x'.repeat(30_000);
    const { importId } = await admin.import(
      id,
      'history',
      csv('id,period,state,action', `B1,${LAST_WEEK},${long},${long}`),
      '&preview=true',
    );
    const stored = await t.query('SELECT cells FROM bad_row WHERE import_id = $1 ORDER BY serial', [
      importId,
    ]);
    expect(stored.map(({ cells }) => cells.join('').length)).toEqual([12 + 2 * 201, 0]);
    const faults = await admin.all(`/imports/${importId}/bad-rows`);
    expect(faults.map(({ column, cells }) => [column, cells[0]])).toEqual([
      ['state', 'B1'],
      ['action', 'B1'],
    ]);
    const { text } = await admin.send('get', `/imports/${importId}/bad-rows/export`);
    expect(text.trim().split('\n')).toHaveLength(2);
  });

  it('filters rows, and makes states of events, by a saved mapping', async () => {
    const id = await t.program();
    await people(id, csv('id', 'B1', 'B2'));
    const columns = [{ header: 'Kind', role: 'ignore', only: ['visit'] }];
    await admin.put(`/programs/${id}/mappings/listening`, { columns, eventThresholds: [1] });
    await admin.import(
      id,
      'listening',
      csv('id,date,Kind', 'B1,2026-02-24,visit', 'B2,2026-02-25,reminder'),
    );
    expect(await admin.all(`/programs/${id}/periods`)).toMatchObject([
      { observed: 2, engagement: 0.5 },
    ]);
  });
});
