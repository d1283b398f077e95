import { expect, it } from 'vitest';
import { onEachBackend } from './support/backends.js';
import { readyProgram } from './support/files.js';
import { useService } from './support/service.js';

onEachBackend('printed sheets', (backend) => {
  const t = useService(backend);

  /** Nobody has a caller, so there is a sheet for each of the two sites. */
  async function start(order = {}) {
    const programId = await readyProgram(t, 4, { budget: 4 });
    const list = await t.admin.makeList(programId, order);
    const path = `/call-lists/${list.id}`;
    const sheets = async (user = t.admin) => {
      const answer = await user.get(`${path}/sheets`);
      return Object.fromEntries(answer.sheets.map(({ site, ranks }) => [site, ranks]));
    };
    const ranksAt = (name: string) =>
      list.entries.filter(({ site }) => site === name).map(({ rank }) => rank);
    return { programId, path, sheets, North: ranksAt('North'), South: ranksAt('South') };
  }

  it('are added to, and seen, only at a coordinator’s own sites', async () => {
    const { programId, path, sheets, North, South } = await start();
    const north = await t.user('coordinator', programId, { sites: ['North'] });
    await north.post(`${path}/printed`);
    expect(await sheets()).toEqual({ North });
    await t.admin.send('get', `${path}/export`).expect(200);
    expect(await sheets()).toEqual({ North, South });
    expect(await sheets(north)).toEqual({ North });
  });

  it('are not made by a draft, or by a file without names', async () => {
    const { programId, path, sheets } = await start({ draft: true });
    await t.admin.post(`${path}/printed`);
    await t.admin.post(`${path}/publish`);
    await (await t.user('analyst', programId)).send('get', `${path}/export`).expect(200);
    expect(await sheets()).toEqual({});
  });

  it('have every row of a list that was printed before the upgrade', async () => {
    const unprinted = await start();
    const { path, sheets, North, South } = await start();
    await t.admin.post(`${path}/printed`);
    await t.query('DROP TABLE printed_row');
    await t.query(`DELETE FROM migrations WHERE name LIKE 'PrintedRows%'`);
    await t.stop();
    await t.start();
    expect(await sheets()).toEqual({ North, South });
    expect(await unprinted.sheets()).toEqual({});
  });
});
