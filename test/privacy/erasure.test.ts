import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { madeWorkbook } from '../files/made-workbook.js';
import { calledProgram } from '../service/support/called.js';
import { csv, LAST_WEEK, THIS_WEEK } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import { columnsByTable, wholeDatabase } from '../service/support/whole-database.js';

const HEADER = 'id,name,phone';
const HER = 'X-7741,Zubeida Quill,+13035550177';
const TRACES = /X-7741|Zubeida|Quill|555.?0177/gi;

/** For each table with a `person` column, where the export gives its rows. */
const EXPORTED: Record<string, (dossier) => unknown[]> = {
  activity: ({ activity }) => activity,
  alert: ({ alerts }) => alerts,
  beneficiary: ({ beneficiary }) => [beneficiary],
  call_request: ({ callRequests }) => callRequests,
  entry: ({ entries }) => entries,
  file_hold: ({ holds }) => holds,
  hold: ({ beneficiary }) => [beneficiary.status],
  outcome: ({ timeline }) => timeline.outcomes,
  status_change: ({ timeline }) => timeline.statusChanges,
  trial_assignment: ({ trialAssignments }) => trialAssignments,
};

describe('exporting and erasing a person', () => {
  const t = useService('embedded');
  const { admin } = t;
  const pathOf = (id: string, person = 'X-7741') => `/programs/${id}/beneficiaries/${person}`;
  const idsIn = async (id: string) =>
    (await admin.all(`/programs/${id}/beneficiaries`)).map((person) => person.id);
  const badRowsOf = (importId: string) => admin.all(`/imports/${importId}/bad-rows`);

  async function programWith(...people: string[]): Promise<string> {
    const id = await t.program({ country: 'US' });
    await admin.import(id, 'beneficiaries', csv(HEADER, ...people));
    return id;
  }

  async function preview(id: string, kind: string, file: string | Buffer): Promise<string> {
    const upload = await admin.upload(id, kind, file, '&preview=true');
    await admin.ended(upload);
    return upload.importId;
  }

  it('gives, and then removes, her rows of every table that is about people', async () => {
    const id = await calledProgram(t, 40, 4, { budget: 41, cooldown: 0 });
    await admin.import(id, 'beneficiaries', csv(HEADER, HER));
    const log = csv('id,time,seconds', `X-7741,${LAST_WEEK}T09:30:00+05:30,47`);
    await admin.import(id, 'listening', log);
    const list = await admin.makeList(id);
    const entry = list.entries.find(({ beneficiaryId }) => beneficiaryId === 'X-7741');
    await admin.report(entry, 'reached', { note: 'Zubeida is well', urgent: true });
    await admin.post(`/programs/${id}/call-requests`, { beneficiaryId: 'X-7741' });
    const arms = [0, 5].map((budget) => ({ name: `${budget} calls`, budget, planner: 'random' }));
    const design = { name: 'Pilot', arms, control: '0 calls', periods: 3, effectPer100Calls: 20 };
    const { trialId } = await admin.run(`/programs/${id}/trials`, design);
    await admin.run(`/trials/${trialId}/start`);
    await admin.import(id, 'beneficiaries', csv('id,Remarks', 'X-7741,Zubeida passed away?'));
    await admin.put(`${pathOf(id)}/status`, { status: 'moved', reason: 'Zubeida has left' });

    const dossier = await admin.get(`${pathOf(id)}/export`);
    const assigned = (await admin.all(`/trials/${trialId}/assignments`)).find(
      ({ beneficiaryId }) => beneficiaryId === 'X-7741',
    );
    expect(dossier.trialAssignments).toMatchObject([
      { trialId, trial: 'Pilot', arm: assigned.trialArm },
    ]);
    expect(dossier.attempts).toMatchObject([{ time: `${LAST_WEEK}T04:00:00.000Z`, value: 47 }]);

    const personal = Object.entries(await columnsByTable(t))
      .filter(([, columns]) => columns.includes('person'))
      .map(([table]) => table);
    expect(personal.sort()).toEqual(Object.keys(EXPORTED).sort());
    const [{ person }] = await t.query(`SELECT person FROM beneficiary WHERE id = 'X-7741'`);
    const rowsIn = (table: string) =>
      t.query(`SELECT * FROM ${table} WHERE program_id = $1 AND person = $2`, [id, person]);
    for (const table of personal.filter((name) => name !== 'beneficiary')) {
      const { length } = await rowsIn(table);
      expect(length, table).toBeGreaterThan(0);
      expect(EXPORTED[table](dossier), table).toHaveLength(length);
    }

    await admin.delete(pathOf(id));
    // The log of who did what keeps her number, and so does a blank row that stops its reuse.
    for (const table of personal.filter((name) => name !== 'activity' && name !== 'beneficiary')) {
      expect(await rowsIn(table), table).toEqual([]);
    }
    expect((await wholeDatabase(t)).match(TRACES)).toBeNull();
  });

  it("finds her bad rows by any spelling of any phone that she had, and spares others'", async () => {
    const id = await programWith('X-7741,Zubeida Quill,+13035550166', 'B2,Bina,+13035550102');
    await admin.import(id, 'beneficiaries', csv('id,phone', 'X-7741,+13035550188'));
    const hers = ['(303) 555-0188', 'tel:+1 303 555 0188', '३०३५५५०१८८', '3035550166.0'];
    const others = ['3035550102', '+443035550188'];
    // A cell too many makes a row bad even if its phone is not now anyone's.
    const lines = [...hers, ...others].map((phone, i) => `${phone},never,5${i % 2 ? ',5' : ''}`);
    const importId = await preview(
      id,
      'listening',
      csv('phone,time,seconds', ...lines, `3035550102,${LAST_WEEK},40`),
    );
    const before = await badRowsOf(importId);

    const { badRows } = await admin.get(`${pathOf(id)}/export`);
    expect(badRows.map(({ cells }) => cells[0])).toEqual(hers);
    await admin.delete(pathOf(id));
    const after = await badRowsOf(importId);
    expect(after.slice(0, 4)).toMatchObject(hers.map(() => ({ cells: [] })));
    expect(after.slice(4)).toEqual(before.slice(4));
    expect(after.slice(4).map(({ cells }) => cells[0])).toEqual(others);
    const applied = await admin.run(`/imports/${importId}/apply`, { skipBadRows: true });
    expect(applied).toMatchObject({ rows: 1, badRows: 2, erased: 4 });
  });

  it('leaves every kind of waiting upload to be applied, without her', async () => {
    const id = await programWith(HER, 'B2,Bina,+13035550102');
    const rowsWith = (n: number) => [HEADER, HER, `N${n},Nur,+1303555012${n}`, ',Nameless,'];
    const text = (n: number) => csv(...rowsWith(n));
    const cells = (n: number) => rowsWith(n).map((line) => line.split(','));
    const files = [
      text(0),
      gzipSync(text(1).replaceAll(',', ';')),
      Buffer.from(`\ufeff${text(2)}`, 'utf16le'),
      madeWorkbook([{ rows: cells(3) }, { name: 'Old', state: 'hidden', rows: [['Zubeida']] }]),
    ];
    const registers: string[] = [];
    for (const file of files) registers.push(await preview(id, 'beneficiaries', file));
    const rows = [{ id: 'X-7741', name: 'Zubeida Quill' }, { id: 'N4' }, { id: 'N4', name: 'N' }];
    const batch = await admin.run(`/programs/${id}/imports/beneficiaries?preview=true`, { rows });
    const calls = ['303-555-0177', '303-555-0102'].map((phone) => `${phone},${LAST_WEEK},yes`);
    const title = 'Calls to Zubeida Quill and others';
    const log = await preview(id, 'calls', csv(title, 'phone,date,reached', ...calls));
    const unmapped = await preview(id, 'beneficiaries', csv('RCH,Woman,Cell', HER, 'N5,Nur,'));
    const spare = await preview(id, 'beneficiaries', text(7));
    const without = await preview(id, 'beneficiaries', csv(HEADER, 'N6,Nur,'));
    expect((await admin.get(`${pathOf(id)}/export`)).uploadedRows).toHaveLength(8);

    await admin.delete(pathOf(id));
    expect((await wholeDatabase(t)).match(TRACES)).toBeNull();
    const apply = (importId: string, more = {}) =>
      admin.run(`/imports/${importId}/apply`, { skipBadRows: true, ...more });
    for (const importId of registers) {
      const { columns } = await admin.get(`/imports/${importId}/columns`);
      expect(columns[1].samples).toEqual(['Nur', 'Nameless']);
      expect(await apply(importId)).toMatchObject({ added: 1, erased: 1, badRows: 1 });
      expect(await badRowsOf(importId)).toMatchObject([{ row: 4, cells: ['', 'Nameless', ''] }]);
    }
    expect(await apply(batch.importId)).toMatchObject({ added: 1, erased: 1 });
    expect(await badRowsOf(batch.importId)).toMatchObject([{ row: 3 }]);
    expect(await apply(log)).toMatchObject({ rows: 1, erased: 1 });
    await apply(unmapped, {
      mapping: { columns: [{ header: 'RCH', role: 'id' }] },
    });
    const misread = await admin.post(`/imports/${spare}/apply`, { encoding: 'windows-1251' });
    expect((await admin.ended(misread)).error).toMatch(/encoding cannot be changed/);
    expect(await apply(without)).toMatchObject({ added: 1, erased: 0 });
    expect(await idsIn(id)).toEqual(['B2', 'N0', 'N1', 'N2', 'N3', 'N4', 'N5', 'N6']);
  });

  it('takes two people, in turn, out of one long upload', async () => {
    const id = await programWith(HER, 'Y-5512,Yamini Roe,');
    const many = Array.from({ length: 15_000 }, (_, i) => `N${i},${crypto.randomUUID()},`);
    const importId = await preview(id, 'beneficiaries', csv(HEADER, HER, ...many, 'Y-5512,,'));
    await admin.delete(pathOf(id));
    await admin.delete(pathOf(id, 'Y-5512'));
    const again = await admin.run(`/imports/${importId}/apply`, { preview: true });
    expect(again).toMatchObject({ added: many.length, erased: 2 });
  });

  it('keeps the rows of those who share her phone, her name or the digits of her id', async () => {
    const id = await programWith(
      '1,Asha Rao,+13035550111',
      '2,Mira Rao,+13035550111',
      '3,Asha Rao,',
    );
    const others = ['2,Mira Rao,+13035550111,1', '3,Asha Rao,,1', '4,Tara Rao,+13035550111,1'];
    const register = await preview(
      id,
      'beneficiaries',
      csv(`${HEADER},children`, '1,,,2', '9,Asha Rao,+13035550111,2', ...others),
    );
    const states = csv('id,period,state', '1,never,1', '2,never,1', `3,${LAST_WEEK},1`);
    const history = await preview(id, 'history', states);
    const unmapped = await preview(id, 'history', csv('who,when,how', `2,${LAST_WEEK},1`));
    const sisters = (await badRowsOf(history))[1];
    expect((await admin.get(`${pathOf(id, '1')}/export`)).badRows).toMatchObject([{ row: 2 }]);

    await admin.delete(pathOf(id, '1'));
    expect(await badRowsOf(history)).toMatchObject([{ cells: [] }, sisters]);
    expect(await admin.run(`/imports/${register}/apply`)).toMatchObject({ rows: 3, erased: 2 });
    expect(await idsIn(id)).toEqual(['2', '3', '4']);
    const later = await preview(id, 'history', states);
    expect(await badRowsOf(later)).toMatchObject([{ cells: [] }, sisters]);
    // Its columns are not known, so nothing tells whether its 1 is her id.
    await admin.send('post', `/imports/${unmapped}/apply`, {}).expect(409);
  });

  it('keeps nothing of her from a register that is keyed by phone', async () => {
    const id = await t.program({ country: 'US' });
    await admin.import(id, 'beneficiaries', csv('name,phone', 'Zubeida Quill,3035550177'));
    const [her] = await idsIn(id);
    const faulty = csv(
      'name,phone,ends_on',
      'Z. Quill,+1 303 555 0177,31/31/31',
      'Bina,3035550102,',
    );
    const failed = await admin.upload(id, 'beneficiaries', faulty);
    expect((await admin.ended(failed)).error).toContain('31/31/31');
    expect((await admin.get(`${pathOf(id, her)}/export`)).badRows).toMatchObject([{ row: 2 }]);

    await admin.delete(pathOf(id, her));
    expect(await admin.run(`/imports/${failed.importId}/apply`)).toMatchObject({ added: 1 });
    await admin.import(id, 'beneficiaries', `${faulty}Chitra,3035550103,\n`, '&skipBadRows=true');
    const everything = await wholeDatabase(t);
    expect(everything.match(TRACES)).toBeNull();
    expect(everything).not.toContain('31/31/31');
  });

  it('drops the names of files that were named after her, and no others', async () => {
    const id = await programWith(HER, 'X-77412,Bina Quill,+13035550102');
    const hers = ['X-7741_Zubeida_Quill', 'x7741', 'QuillZubeida', 'zubeida (2)', '303 555 0177'];
    const others = ['X-77412', 'Bina Quill', `register ${THIS_WEEK}`];
    for (const name of [...hers, ...others]) {
      const request = admin.send('post', `/programs/${id}/imports?kind=beneficiaries`);
      await admin.result((await request.attach('file', Buffer.from('id\nB2\n'), name)).body);
    }
    const namesIn = (files) => files.flatMap(({ fileName }) => fileName ?? []);
    expect(namesIn((await admin.get(`${pathOf(id)}/export`)).fileNames)).toEqual(hers);
    await admin.delete(pathOf(id));
    expect(namesIn(await admin.all(`/programs/${id}/imports`)).reverse()).toEqual(others);
  });
});
