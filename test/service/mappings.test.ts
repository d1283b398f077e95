import { expect, it } from 'vitest';
import { onEachBackend } from './support/backends.js';
import { csv, peopleFile } from './support/files.js';
import { useService } from './support/service.js';

const REGISTER = csv('Mothers,,,', 'RCH No.,Woman,Stage,Caste', 'B1,Asha,1,x', 'B2,Bina,9,y');
const MAPPING = {
  columns: [
    { header: 'RCH No.', role: 'id' },
    { header: 'Woman', role: 'name' },
    {
      header: 'Stage',
      role: 'status',
      values: [
        { code: '1', meaning: 'active' },
        { code: '9', meaning: 'opted_out' },
      ],
    },
    { header: 'Caste', role: 'audit' },
  ],
};

onEachBackend('mappings', (backend) => {
  const t = useService(backend);
  const { admin } = t;
  const saved = async (id: string, kind: string) =>
    (await admin.all(`/programs/${id}/mappings`)).find((item) => item.kind === kind).mapping;
  const marks = async (id: string) =>
    (await t.query('SELECT feature_marks FROM program WHERE id = $1', [id]))[0].feature_marks;

  it('shows the columns of a file that failed, takes a mapping, and remembers it', async () => {
    const id = await t.program();
    const upload = await admin.upload(id, 'beneficiaries', REGISTER, '&preview=true');
    const path = `/imports/${upload.importId}`;
    expect((await admin.ended(upload)).error).toMatch(/row 2: There is no "id" column/);
    const { columns, missing, roles } = await admin.get(`${path}/columns`);
    expect(columns[1]).toEqual({
      header: 'Woman',
      role: 'feature',
      mappable: true,
      samples: ['Asha', 'Bina'],
    });
    expect(missing).toEqual(['id', 'phone']);
    expect(roles).toEqual(expect.arrayContaining(['id', 'category', 'audit', 'ignore']));

    expect(await admin.run(`${path}/apply`, { preview: true, mapping: MAPPING })).toMatchObject({
      added: 2,
    });
    expect(await admin.get(`${path}/columns`)).toMatchObject({
      missing: [],
      columns: { 1: { role: 'name' } },
    });
    expect(await saved(id, 'beneficiaries')).toBeNull();

    await admin.run(`${path}/apply`);
    expect(await saved(id, 'beneficiaries')).toEqual(MAPPING);
    await admin.send('get', `${path}/columns`).expect(404);
    await admin.import(id, 'beneficiaries', csv('rch no,WOMAN', 'B3,Chitra'));
    await admin.run(`/programs/${id}/imports/beneficiaries`, { rows: [{ id: 'B4' }] });
    expect(await admin.all(`/programs/${id}/beneficiaries`)).toMatchObject([
      { id: 'B1', name: 'Asha', status: 'active' },
      { id: 'B2', status: 'opted_out' },
      { id: 'B3', name: 'Chitra' },
      { id: 'B4' },
    ]);
    expect(await marks(id)).toEqual([{ name: 'caste', kind: 'category', auditOnly: true }]);
  });

  it("lets a later mapping change a column's mark, or lift it", async () => {
    const id = await t.program();
    const marksUnder = async (role: string, row: string) => {
      await admin.put(`/programs/${id}/mappings/beneficiaries`, {
        columns: [{ header: 'Lang', role }],
      });
      await admin.import(id, 'beneficiaries', csv('id,lang', row));
      return marks(id);
    };
    expect(await marksUnder('number', 'B1,1')).toMatchObject([{ kind: 'number' }]);
    expect(await marksUnder('category', 'B1,2')).toMatchObject([{ kind: 'category' }]);
    expect(await marksUnder('feature', 'B1,3')).toEqual([]);
  });

  it('keeps one for each kind of file, whose settings an upload may overrule', async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', peopleFile(1));
    const columns = [
      { header: 'Dialled', role: 'phone' },
      { header: 'Begun', role: 'time' },
      { header: 'Heard', role: 'seconds' },
    ];
    await admin.put(`/programs/${id}/mappings/listening`, { columns, dateOrder: 'day-first' });
    const file = csv('Dialled|Begun|Heard', '2025550100|01/02/2026|45');
    const weekOf = async (query: string) =>
      (await admin.import(id, 'listening', file, query)).periods.first;
    expect(await weekOf('')).toBe('2026-01-26');
    expect(await weekOf('&dateOrder=month-first')).toBe('2025-12-29');
    expect(await saved(id, 'calls')).toBeNull();

    await admin.delete(`/programs/${id}/mappings/listening`);
    expect((await admin.ended(await admin.upload(id, 'listening', file))).status).toBe('failed');
  });

  it("does not offer a wide history's weeks for mapping", async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', peopleFile(1));
    const { importId, added } = await admin.import(
      id,
      'history',
      csv('id,2026-W07,2026-W08', 'B1,1,0'),
      '&preview=true',
    );
    const { columns } = await admin.get(`/imports/${importId}/columns`);
    expect(added).toBe(2);
    expect(columns.map(({ mappable }) => mappable)).toEqual([true, false, false]);
  });

  it('treats sample cells as names: logged when read, and gone with an erasure', async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', peopleFile(2));
    const preview = async () =>
      (await admin.import(id, 'beneficiaries', peopleFile(2), '&preview=true')).importId;
    const path = `/imports/${await preview()}/columns`;
    await (await t.user('analyst', id)).send('get', path).expect(403);
    await (await t.user('coordinator', id, { sites: ['North'] })).send('get', path).expect(404);
    await admin.get(path);
    const logged = `SELECT FROM activity WHERE program_id = $1 AND action = 'import.sample_read'`;
    expect(await t.query(logged, [id])).toHaveLength(1);

    await admin.delete(`/programs/${id}/beneficiaries/B1`);
    for (const columns of [path, `/imports/${await preview()}/columns`]) {
      expect((await admin.get(columns)).columns[1].samples).toEqual(['Mother 2']);
    }
  });

  it.each([
    ['people', { columns: [] }, 'kind'],
    ['calls', { columns: [{ header: 'a', role: 'audit' }] }, 'columns'],
    [
      'calls',
      {
        columns: [
          { header: 'a', role: 'id' },
          { header: 'b', role: 'id' },
        ],
      },
      'columns',
    ],
    [
      'calls',
      {
        columns: [
          { header: 'a', role: 'id' },
          { header: 'a', role: 'time' },
        ],
      },
      'columns',
    ],
    ['calls', { columns: [], dateOrder: 'either' }, 'dateOrder'],
  ])('refuses for %s the mapping %j', async (kind, mapping, field) => {
    const id = await t.program();
    const { body } = await admin
      .send('put', `/programs/${id}/mappings/${kind}`, mapping)
      .expect(400);
    expect(body.errors[0].field).toBe(field);
  });
});
