import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { until } from '../../service/support/client.js';
import { readyProgram } from '../../service/support/files.js';
import { NAMED_WEEK } from './installation.js';
import type { Installation } from './installation.js';

const PHONES = 6;

/** Phones that save outcomes without a pause, each until it first gets no acknowledgement. */
export async function streamOutcomes(t: Installation) {
  const programId = await readyProgram(t, 20, { budget: PHONES });
  const { entries } = await t.admin.makeList(programId, NAMED_WEEK);
  const sent = new Map<string, object>();
  const acknowledged: string[] = [];
  const save = (id: string) => t.admin.send('put', `/outcomes/${id}`, sent.get(id));

  async function phone(entry): Promise<number | 'no answer'> {
    for (;;) {
      const id = randomUUID();
      sent.set(id, { entryId: entry.id, result: 'reached', at: t.now() });
      const status = await save(id).then(
        ({ status }) => status,
        () => 'no answer' as const,
      );
      if (status !== 201) return status;
      acknowledged.push(id);
    }
  }

  async function stored(): Promise<string[]> {
    const rows = await t.query('SELECT id FROM outcome WHERE program_id = $1', [programId]);
    return rows.map(({ id }) => id);
  }

  const refusals = Promise.all(entries.map(phone));
  await until(() => acknowledged.length >= 30);
  return {
    refusals,
    /** The phones then send again what they are unsure of, and some that they are sure of. */
    async expectEachKeptOnce(): Promise<void> {
      expect(await stored()).toEqual(expect.arrayContaining(acknowledged));
      for (const id of [...sent.keys()].filter((id) => !acknowledged.includes(id))) {
        expect([200, 201]).toContain((await save(id)).status);
      }
      for (const id of acknowledged.slice(-PHONES)) await save(id).expect(200);
      expect((await stored()).sort()).toEqual([...sent.keys()].sort());
      expect(await t.times('outcome.recorded', programId)).toBe(sent.size);
    },
  };
}
