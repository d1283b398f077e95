import { unzipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { backUp, checkBackup, restoreBackup } from '../../src/service/maintenance.js';
import { startStorage } from '../service/support/backends.js';
import { calledHistory } from '../service/support/called.js';
import { operationsOf } from '../service/support/contract.js';
import { csv, LAST_WEEK, listed, THIS_WEEK } from '../service/support/files.js';
import { furnishedProgram } from '../service/support/furnished.js';
import { TestService, useService } from '../service/support/service.js';

/** Made-up phones. */
const phoneOf = (n: number) => String(9876000000 + n * 100_003 + 54_321);
const FORMS = [
  (phone) => phone,
  (phone) => `+91${phone}`,
  (phone) => `0${phone.slice(0, 5)} ${phone.slice(5)}`,
  (phone) => `91-${phone}`,
];
const idOf = (n: number) => FORMS[n % FORMS.length](phoneOf(n));
const keyedByPhone = (text: string) => text.replace(/^B(\d+),/gm, (_, n) => `${idOf(+n)},`);
const phonesIn = (text: string, people = 100) =>
  Array.from({ length: people }, (_, i) => phoneOf(i + 1)).filter((phone) =>
    new RegExp(`${phone.slice(0, 5)}\\D{0,3}${phone.slice(5)}`).test(text),
  );
const register = (people: number) =>
  csv('id,site', ...Array.from({ length: people }, (_, i) => `${idOf(i + 1)},North`));
const ALIAS = /^P[0-9a-f]{16}$/;

describe('a program whose ids are phones', () => {
  const t = useService('embedded');
  let world, analyst, program;

  beforeAll(async () => {
    const { upload, post } = t.admin;
    // The furnished program, with phones for ids. A third of its people have a phone cell too.
    t.admin.upload = (id, kind, file, query) => {
      const phones = (row, n) => row.replace(/\+1\d+/, n % 3 ? '' : phoneOf(+n));
      const text = keyedByPhone(String(file).replace(/^B(\d+),.*/gm, phones));
      return upload.call(t.admin, id, kind, text, query);
    };
    t.admin.post = (path, body) =>
      post(path, body?.['beneficiaryId'] ? { beneficiaryId: idOf(1) } : body);
    world = await furnishedProgram(t);
    program = `/programs/${world.id}`;
    await t.admin.run(world.pathOf('/trials/{id}/start'));
    await t.admin.ended(
      await t.admin.upload(world.id, 'history', csv('id,period,state', `B1,${LAST_WEEK},x`)),
    );
    analyst = await t.user('analyst', world.id);
  });

  async function everythingReadBy(client, beneficiaryId: string): Promise<Map<string, string>> {
    const answers = new Map<string, string>();
    for (const { method, path, parameters = [] } of operationsOf(t.document)) {
      if (method !== 'get' || !path.startsWith('/api/v1')) continue;
      const formats = parameters.find(({ name }) => name === 'format')?.schema.enum;
      for (const query of formats?.map((format) => `?format=${format}`) ?? ['']) {
        const url =
          world.pathOf(path, { beneficiaryId: encodeURIComponent(beneficiaryId) }) + query;
        const headers = { Authorization: `Bearer ${client.token}` };
        const response = await fetch(`${t.url}/api/v1${url}`, { headers });
        const bytes = Buffer.from(await response.arrayBuffer());
        if (!response.ok) continue;
        const parts = query.endsWith('xlsx') ? Object.values(unzipSync(bytes)) : [bytes];
        answers.set(path + query, Buffer.concat(parts).toString());
      }
    }
    return answers;
  }
  const leaking = (answers: Map<string, string>) =>
    [...answers].filter(([, text]) => phonesIn(text).length > 0).map(([path]) => path);

  it('shows none of them to an analyst or a viewer, on any route', async () => {
    const [{ id: alias }] = await analyst.all(`${program}/beneficiaries`);
    expect(alias).toMatch(ALIAS);
    const answers = await everythingReadBy(analyst, alias);
    expect(answers.size).toBeGreaterThan(45);
    expect([...answers.keys()].filter((path) => path.includes('{beneficiaryId}'))).toHaveLength(3);
    expect(leaking(answers)).toEqual([]);
    expect(leaking(await everythingReadBy(await t.user('viewer', world.id), alias))).toEqual([]);
    // The same search does find them where they belong.
    expect(leaking(await everythingReadBy(t.admin, idOf(1)))).toEqual(
      expect.arrayContaining([
        '/api/v1/call-lists/{id}/export?format=xlsx',
        '/api/v1/trials/{id}/assignments',
      ]),
    );
  });

  it('lets no analyst confirm one, by a path or a search', async () => {
    const { beneficiaryId } = world.list.entries[0];
    const answers = await everythingReadBy(analyst, beneficiaryId);
    expect([...answers.keys()].filter((path) => path.includes('{beneficiaryId}'))).toEqual([]);
    for (const path of [`${program}/beneficiaries`, `/call-lists/${world.list.id}/entries`]) {
      for (const search of [beneficiaryId, phonesIn(beneficiaryId)[0], beneficiaryId.slice(-8)]) {
        const query = `${path}?search=${encodeURIComponent(search)}`;
        expect(await analyst.all(query)).toEqual([]);
        expect(await t.admin.all(query)).toHaveLength(1);
      }
    }
  });

  it('gives one alias to a person everywhere, by which a coordinator finds her', async () => {
    const [{ beneficiaryId: alias }] = await analyst.all(`/call-lists/${world.list.id}/entries`);
    expect(await analyst.all(`${program}/beneficiaries?search=${alias}`)).toMatchObject([
      { id: alias },
    ]);
    expect(await t.admin.all(`${program}/beneficiaries?search=${alias}`)).toMatchObject([
      { id: world.list.entries[0].beneficiaryId },
    ]);
  });

  it('gives a caller a number to dial, until the person must not be called', async () => {
    const entries = await world.caller.all('/me/entries');
    expect(entries).toHaveLength(12);
    for (const { beneficiaryId, phone } of entries)
      expect(phonesIn(phone)).toEqual(phonesIn(beneficiaryId));
    await world.caller.report(entries[1], 'bereaved');
    const after = (await world.caller.all('/me/entries')).find(({ id }) => id === entries[1].id);
    expect(phonesIn(JSON.stringify(after))).toEqual([]);
  });

  it('joins a log by id, and by a phone that only the id gave', async () => {
    t.clock.pass({ days: 7 });
    const log = csv(
      'phone,date,seconds',
      ...[1, 2, 3].map((n) => `+91${phoneOf(n)},${THIS_WEEK},60`),
    );
    expect(await t.admin.import(world.id, 'listening', log)).toMatchObject({ rows: 3, people: 3 });
    const calls = csv('id,date', `B4,${THIS_WEEK}`);
    expect(await t.admin.import(world.id, 'calls', calls)).toMatchObject({ rows: 1, people: 1 });
  });

  async function shownAfter(...files: string[]) {
    const id = await t.program();
    const reader = await t.user('analyst', id);
    const imports = [];
    for (const file of files) imports.push(await t.admin.import(id, 'beneficiaries', file));
    const shown = async () =>
      (await reader.all(`/programs/${id}/beneficiaries`)).map((one) => one.id);
    return { id, imports, shown };
  }

  it('keeps an alias through a change of phone, a revert and a whole register', async () => {
    const files = ['M5550123,5550123', 'M5550123,5550999'].map((row) =>
      csv('id,phone', row, 'A1,'),
    );
    const { id, imports, shown } = await shownAfter(...files);
    const before = await shown();
    expect(before).toEqual([expect.stringMatching(ALIAS), 'A1']);
    await t.admin.run(`/imports/${imports[0].importId}/revert`);
    await t.admin.import(id, 'beneficiaries', csv('id', 'A1'), '&whole=true&confirmStops=true');
    expect(await shown()).toEqual(before);
  });

  it('judges a small file together with the ids that it has', async () => {
    const kenyan = Array.from({ length: 13 }, (_, i) => String(700000000 + i * 1_987_654));
    const files = [kenyan.slice(0, 3), kenyan.slice(3, 12), kenyan.slice(12)];
    const { shown } = await shownAfter(...files.map((ids) => csv('id', ...ids)));
    expect(await shown()).toEqual(kenyan.map(() => expect.stringMatching(ALIAS)));
  });

  it('leaves alone the ids that only look like numbers', async () => {
    const ids = [0, 1e9, 2026e7, 1e11].flatMap((first) =>
      Array.from({ length: 30 }, (_, i) => String(first + i + 1)),
    );
    expect(await (await shownAfter(csv('id', ...ids))).shown()).toEqual(ids);
  });
});

describe('people whom the first release stored under their phones', () => {
  it.each(['an upgrade', 'a restore'])('get aliases in %s, and lose nothing', async (way) => {
    const t = new TestService('embedded');
    await t.open();
    const first = t.storage;
    try {
      const id = await t.program();
      await t.admin.import(id, 'beneficiaries', register(60));
      await t.admin.import(id, 'history', keyedByPhone(calledHistory(60, 4)));
      const list = await t.admin.makeList(id);
      const person = (n: string) => `/programs/${id}/beneficiaries/${encodeURIComponent(n)}`;
      const [stopped, erased] = listed(list);
      await t.admin.report(list.entries[0], 'bereaved');
      await t.admin.delete(person(erased));
      const arms = [0, 5].map((budget) => ({ name: `${budget} calls`, budget }));
      const trial = {
        name: 'Trial',
        arms,
        control: arms[0].name,
        periods: 3,
        effectPer100Calls: 20,
      };
      const { trialId } = await t.admin.run(`/programs/${id}/trials`, trial);
      await t.admin.run(`/trials/${trialId}/start`);
      const paths = [
        `/programs/${id}/beneficiaries`,
        `/call-lists/${list.id}/entries`,
        `/trials/${trialId}/assignments`,
      ];
      const readBy = (client) => Promise.all(paths.map((path) => client.all(path)));
      const before = await readBy(t.admin);

      await t.query('ALTER TABLE beneficiary DROP alias');
      await t.query(`DELETE FROM migrations WHERE name LIKE 'Aliases%'`);
      if (way === 'a restore') await backUp(t.options, `${first.dataDir}/old.backup`);
      await t.stop();
      if (way === 'a restore') {
        t.storage = await startStorage('embedded');
        await restoreBackup(t.options, await checkBackup(`${first.dataDir}/old.backup`));
      }
      await t.start();
      await t.admin.logIn();
      for (const restore of await t.admin.all('/restores'))
        await t.admin.post(`/restores/${restore.id}/confirm`);

      const seen = await readBy(await t.user('analyst', id));
      expect(seen.map(({ length }) => length)).toEqual(before.map(({ length }) => length));
      expect(phonesIn(JSON.stringify(seen))).toEqual([]);
      const report = await t.admin.import(id, 'beneficiaries', `${register(60)}\n`);
      expect(report).toMatchObject({ added: 0, changed: 0, unchanged: 59, erased: 1 });
      expect(await readBy(t.admin)).toEqual(before);
      expect((await t.admin.get(person(stopped))).status).toBe('bereaved');
    } finally {
      await t.close();
      if (first !== t.storage) await first.stop();
    }
  });
});
