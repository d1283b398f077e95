import { randomUUID } from 'node:crypto';
import iconv from 'iconv-lite';
import { readSheet } from 'read-excel-file/node';
import { beforeEach, expect, it } from 'vitest';
import { onEachBackend } from './support/backends.js';
import { csv, LAST_WEEK, listed, readyProgram, statesFile, THIS_WEEK } from './support/files.js';
import { START, useService } from './support/service.js';

onEachBackend('faults that have broken similar products', (backend) => {
  const t = useService(backend);
  const { admin } = t;
  const people = (id: string) => admin.all(`/programs/${id}/beneficiaries`);
  const timeline = (id: string, who: string) =>
    admin.get(`/programs/${id}/beneficiaries/${who}/timeline`);
  const download = async (path: string): Promise<Buffer> =>
    (await admin.send('get', path).responseType('blob').expect(200)).body;
  beforeEach(() => t.clock.set(START));

  it('takes someone whom a file records as deceased off every list, and keeps their history', async () => {
    const id = await readyProgram(t, 3);
    const list = await admin.makeList(id);
    await admin.import(id, 'beneficiaries', csv('id,Patient died?', 'B1,yes', 'B2,no'));
    const exported = String(await download(`/call-lists/${list.id}/export?format=csv`));
    expect(exported).toContain('B2');
    expect(exported).not.toContain('B1');

    t.clock.pass({ days: 7 });
    await admin.import(id, 'history', statesFile(3, [THIS_WEEK]));
    expect(listed(await admin.makeList(id)).sort()).toEqual(['B2', 'B3']);
    expect((await timeline(id, 'B1')).history).toHaveLength(2);
  });

  it('stores one form of a shared phone, and calls a log row for it ambiguous', async () => {
    const id = await t.program();
    const file = csv(
      'id,phone',
      'B1,+12025550101',
      'B2,12025550101',
      'B3,12025550103.0',
      'B4,1.20256E+10',
    );
    const { warnings } = await admin.import(id, 'beneficiaries', file);
    expect((await people(id)).map(({ phone }) => phone)).toEqual([
      '+12025550101',
      '+12025550101',
      '+12025550103',
      null,
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/^Row 3: .*shared/),
      expect.stringMatching(/^Row 5: .*lost digits/),
    ]);

    const log = csv(
      'To,Status,StartTime,Duration',
      ...[1, 3].map((n) => `+1202555010${n},completed,"Tue, 24 Feb 2026 10:00:00 +0000",45`),
    );
    const result = await admin.import(id, 'listening', log);
    expect(result).toMatchObject({
      added: 1,
      warnings: [expect.stringMatching(/^Row 2: .*ambiguous/)],
    });
    expect(JSON.stringify([result, warnings, t.log])).not.toContain('555010');
  });

  it('reports a phone that is shared with someone from an earlier file', async () => {
    const id = await t.program();
    const first = csv('id,phone', 'B1,+12025550101');
    await admin.import(id, 'beneficiaries', first);
    expect((await admin.import(id, 'beneficiaries', first)).warnings).toEqual([]);
    const { warnings } = await admin.import(id, 'beneficiaries', csv('id,phone', 'B2,12025550101'));
    expect(warnings).toEqual([expect.stringMatching(/^Row 2: .*shared/)]);
  });

  it.each(['csv', 'xlsx'])(
    'keeps ids, formulas and phones as text through a list in %s',
    async (format) => {
      const rows = [
        '007,=1+1,+12025550101',
        '7,आशा,+12025550102',
        '1e3,@Zoé,+12025550103',
        '1000,-,+12025550104',
      ];
      const [id, copy] = [await t.program(), await t.program()];
      await admin.import(id, 'beneficiaries', csv('id,name,phone', ...rows));
      await admin.import(
        id,
        'history',
        csv('id,period,state', ...rows.map((row) => `${row.split(',')[0]},${LAST_WEEK},1`)),
      );
      const file = await download(
        `/call-lists/${(await admin.makeList(id)).id}/export?format=${format}`,
      );
      if (format === 'csv') expect(String(file)).toMatch(/^\ufeff.*"'=1\+1"/s);
      else
        expect((await readSheet(file)).flat()).toEqual(
          expect.arrayContaining(['007', '=1+1', '+12025550101']),
        );

      await admin.import(copy, 'beneficiaries', file);
      const texts = async (of: string) =>
        (await people(of)).map((p) => [p.id, p.name, p.phone]).sort();
      expect(await texts(copy)).toEqual(await texts(id));
      expect(await texts(copy)).toHaveLength(4);
    },
  );

  it.each([
    ['utf8', true],
    ['utf16le', true],
    ['windows-1252', false],
  ])('never stores %s garbled', async (encoding, addBOM) => {
    const id = await t.program();
    await admin.import(
      id,
      'beneficiaries',
      iconv.encode('id\tname\r\nB1\tZoé\r\n', encoding, { addBOM }),
    );
    expect(await people(id)).toMatchObject([{ id: 'B1', name: 'Zoé' }]);
  });

  it("counts calls in the weeks of the program's zone", async () => {
    const id = await t.program({ timeZone: 'Asia/Kolkata' });
    await admin.import(id, 'beneficiaries', csv('id', 'B1', 'B2', 'B3'));
    t.clock.pass({ days: 14 });
    const log = csv(
      'id,time,seconds',
      'B1,2026-03-01T19:00:00Z,45',
      'B2,2026-03-08 23:50,45',
      'B3,2026-03-09 00:10,45',
    );
    await admin.import(id, 'listening', log);
    const weeks = await Promise.all(
      ['B1', 'B2', 'B3'].map(async (who) => (await timeline(id, who)).history[0].period),
    );
    expect(weeks).toEqual([THIS_WEEK, THIS_WEEK, '2026-03-09']);
  });

  it('asks whether dates are day-first, and takes the answer with no second upload', async () => {
    const id = await t.program();
    const upload = await admin.upload(
      id,
      'beneficiaries',
      csv('id,enrolled_on', 'B1,01/02/2026'),
      '&skipBadRows=true',
    );
    expect((await admin.ended(upload)).error).toMatch(/Set dateOrder to day-first or month-first/);
    await admin.run(`/imports/${upload.importId}/apply`, { dateOrder: 'day-first' });
    expect(await people(id)).toMatchObject([{ enrolledOn: '2026-02-01' }]);
  });

  it('records once, and under Friday, an opt-out that is sent twice on Tuesday', async () => {
    const id = await readyProgram(t, 1);
    const { entries } = await admin.makeList(id);
    t.clock.set('2026-03-10T09:00:00Z');
    const outcome = { entryId: entries[0].id, result: 'opted_out', at: '2026-03-06T11:00:00.000Z' };
    const path = `/outcomes/${randomUUID()}`;
    await admin.put(path, outcome);
    await admin.put(path, outcome);
    expect((await timeline(id, 'B1')).outcomes).toMatchObject([
      { result: 'opted_out', at: outcome.at },
    ]);
  });

  it('takes back its file of bad rows, once they are mended', async () => {
    const id = await t.program();
    const { importId } = await admin.import(
      id,
      'beneficiaries',
      csv(',id,enrolled_on', '0,B1,', '1,B2,soon'),
      '&skipBadRows=true',
    );
    const badRows = String(await download(`/imports/${importId}/bad-rows/export?format=csv`));
    await admin.import(id, 'beneficiaries', badRows.replace('soon', '2026-01-05'));
    const [, mended] = await people(id);
    expect([mended.id, mended.enrolledOn, mended.features]).toEqual(['B2', '2026-01-05', {}]);
  });

  it('gives opaque ids, of its own to each program, to people known by phone', async () => {
    const ids = [];
    for (const id of [await t.program({ country: 'IN' }), await t.program()]) {
      await admin.import(id, 'beneficiaries', csv('Msisdn', '9876543210'));
      const again = await admin.import(id, 'beneficiaries', csv('Mobile', '+91 98765 43210'));
      expect(again.added).toBe(0);
      ids.push((await people(id))[0].id);
    }
    expect(new Set(ids).size).toBe(2);
    expect(ids.join()).not.toContain('98765');
  });
});
