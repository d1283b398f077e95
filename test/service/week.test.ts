import { randomUUID } from 'node:crypto';
import { afterEach, describe, expect, it } from 'vitest';
import { onServers } from './support/backends.js';
import { START, useService } from './support/service.js';
import { lists } from './weeks/lists.js';
import { weekUnderWay } from './weeks/program.js';
import { promises } from './weeks/promises.js';
import { statuses } from './weeks/statuses.js';

describe('where the rules of the week meet', () => {
  const t = useService('embedded');
  afterEach(() => t.clock.set(START));

  describe('promises', () => promises(t));
  describe('lists', () => lists(t));
  describe('statuses', () => statuses(t));
});

onServers('erasing someone while her outcome arrives', () => {
  const t = useService('servers');

  it('erases her every time, and takes the outcome first or refuses it', async () => {
    const { id, list } = await weekUnderWay(t, 40, { budget: 40 });
    for (const [i, entry] of list.entries.entries()) {
      const result = ['reached', 'opted_out', 'moved'][i % 3];
      const answers = await Promise.all([
        t.admin.send('delete', `/programs/${id}/beneficiaries/${entry.beneficiaryId}`),
        t.admin.send('put', `/outcomes/${randomUUID()}`, { entryId: entry.id, result, at: START }),
      ]);
      expect(answers.map(({ status }) => status).join()).toMatch(/^204,(201|404)$/);
    }
    for (const table of ['outcome', 'entry', 'hold'])
      expect(await t.query(`SELECT * FROM ${table}`)).toEqual([]);
  });
});
