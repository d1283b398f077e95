import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { InputError } from '../../src/engine/input-error.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { plan, planInTasks } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';
import { scorePart } from '../../src/service/call-lists/score-part.js';
import { beneficiariesFile, historyFile } from '../../src/service/demo/made-up-files.js';
import { Job } from '../../src/service/jobs/job.entity.js';
import { partsOnOffer, releasePart, renewPart } from '../../src/service/jobs/part-table.js';
import { removePart, sweepParts, takePart } from '../../src/service/jobs/part-table.js';
import { doPart, Parts } from '../../src/service/jobs/parts.js';
import { Config } from '../../src/service/platform/config.js';
import { Database } from '../../src/service/platform/database/database.js';
import { SCHEMA } from '../../src/service/schema.js';
import { startWorker } from '../../src/service/start.js';
import { onEachBackend, onServers, startStorage } from './support/backends.js';
import type { Backend, Storage } from './support/backends.js';
import { until } from './support/client.js';
import { useService } from './support/service.js';

const LEFT_BEHIND = `SELECT id FROM job_part UNION SELECT id FROM stored_file WHERE purpose = 'part'`;

/** A database with no service on it, so that the tests are the only helpers. */
function useDatabase(backend: Backend): () => Database {
  let storage: Storage;
  let database: Database;
  beforeAll(async () => {
    storage = await startStorage(backend);
    database = await Database.open(new Config(storage.dataDir, storage.variables), SCHEMA);
  });
  afterAll(async () => {
    await database.close();
    await storage.stop();
  });
  return () => database;
}

onEachBackend("a job's parts", (backend) => {
  const database = useDatabase(backend);
  const query = (text: string, values?: unknown[]) => database().source.query(text, values);

  async function runningJob(shared = true) {
    const { db } = database();
    const [{ id: programId }] = await query(
      `INSERT INTO program (name, settings, secret, created_at)
       VALUES ($1, '{}', '', now()) RETURNING id`,
      [randomUUID()],
    );
    const asked = { programId, kind: 'made-up', lane: 'compute', roles: [], payload: {} };
    const state = { status: 'running', lease: randomUUID(), createdAt: new Date() };
    const job = await db.save(db.create(Job, { ...asked, ...state, actor: {} }));
    return { db, job, parts: new Parts(job, db, shared) };
  }

  async function takeAll() {
    const { db } = database();
    const taken = [];
    for (const { id } of await partsOnOffer(db)) taken.push(await takePart(db, id));
    return taken;
  }

  /** The job's own side of a kind. Others act while it is busy with each part. */
  const meanwhile = (kind, act) => ({
    name: kind.name,
    run: async (input) => {
      await act(input);
      return kind.run(input);
    },
  });
  const square = { name: 'square', run: (x: number) => x * x };
  const squares = (parts: Parts, kind, count: number) =>
    Promise.all(Array.from({ length: count }, (_, x) => parts.run(kind, () => x)));
  const expected = (count: number) => Array.from({ length: count }, (_, x) => x ** 2);

  it.each([true, false])('are all done by the job if nobody helps (shared: %s)', async (shared) => {
    const { db, parts } = await runningJob(shared);
    const offers = [];
    const watched = meanwhile(square, async () => offers.push((await partsOnOffer(db)).length));
    expect(await squares(parts, watched, 20)).toEqual(expected(20));
    expect(offers).toHaveLength(20);
    expect(Math.max(...offers)).toBe(shared ? 6 : 0);
    expect(await query(LEFT_BEHIND)).toEqual([]);
  });

  it('go to helpers, each only once, and more are offered when helpers keep up', async () => {
    const { db, parts } = await runningJob();
    const helped = [];
    const kind = meanwhile(square, async () => {
      const taken = await takeAll();
      helped.push(taken.length);
      for (const part of taken) {
        expect(await takePart(db, part.id)).toBeUndefined();
        await doPart(db, part, square);
      }
    });
    expect(await squares(parts, kind, 25)).toEqual(expected(25));
    expect(helped).toEqual([6, 12, 4]);
    expect(await query(LEFT_BEHIND)).toEqual([]);
  });

  it('are taken back from a helper that fails or dies, whose late answer is dropped', async () => {
    const { db, parts } = await runningJob();
    let [dead, late, wake] = [];
    const frozen = meanwhile(square, () => new Promise((resolve) => (wake = resolve)));
    const kind = meanwhile(square, async (x) => {
      if (x > 0) return;
      const [failed, silent, lost] = await takeAll();
      dead = silent;
      await releasePart(db, failed.id);
      late = doPart(db, dead, frozen);
      await until(() => wake !== undefined);
      await query(`UPDATE job_part SET held_until = now() WHERE id = $1`, [dead.id]);
      await removePart(db, lost.id);
    });
    expect(await squares(parts, kind, 4)).toEqual(expected(4));
    wake();
    await late;
    expect(await renewPart(db, dead.id)).toBe(false);
    expect(await query(LEFT_BEHIND)).toEqual([]);
  });

  it('are waited for while their helper is alive', async () => {
    const { db, parts } = await runningJob();
    let taken;
    const own = [];
    const kind = meanwhile(square, async (x) => {
      own.push(x);
      [taken] = await takeAll();
    });
    const [first, second] = [0, 1].map((x) => parts.run(kind, () => x));
    await first;
    await new Promise((resolve) => setTimeout(resolve, 300));
    await doPart(db, taken, { name: 'square', run: () => 'from the helper' });
    expect([await second, own]).toEqual(['from the helper', [0]]);
  });

  it('fail together, and are withdrawn and swept away once the attempt has ended', async () => {
    const { db, job, parts } = await runningJob();
    const refusing = meanwhile(square, () => Promise.reject(new InputError('No good.')));
    await expect(squares(parts, refusing, 9)).rejects.toThrow('No good.');
    await sweepParts(db);
    const [first, second] = await partsOnOffer(db);
    await takePart(db, first.id);

    await db.update(Job, { id: job.id }, { lease: null });
    expect(await partsOnOffer(db)).toEqual([]);
    expect(await takePart(db, second.id)).toBeUndefined();
    expect(await renewPart(db, first.id)).toBe(false);
    await sweepParts(db);
    expect(await query(LEFT_BEHIND)).toEqual([]);
  });

  it('score people to the same list, bit for bit, and carry no id', async () => {
    const { db, parts } = await runningJob();
    const small = madeUpProgram({ people: 200, callShare: 0.3 }).cohort;
    const trained = await train(small, { budget: 20, method: 'hierarchical' });
    const { cohort } = madeUpProgram({ people: 41_000, weeks: 3, gaps: 0.1, newcomers: 0.1 });
    const sent = [];
    const helper = meanwhile(scorePart, (task) => sent.push(new Set(task.cohort.ids)));
    const own = meanwhile(scorePart, async () => {
      for (const part of await takeAll()) await doPart(db, part, helper);
    });
    const settings = { budget: 500, explore: 0.1 };
    const shared = await planInTasks(cohort, trained, settings, (task) => parts.run(own, task));
    const alone = plan(cohort, trained, settings);
    expect(sent).toEqual([new Set(['']), new Set([''])]);
    expect(shared.entries).toEqual(alone.entries);
    expect(Buffer.from(shared.indices.buffer).equals(Buffer.from(alone.indices.buffer))).toBe(true);
  });
});

onServers('workers of one thread each', () => {
  const t = useService('servers');
  const { admin } = t;
  const partsHelped = () => t.log.filter((line) => line.includes('part ended')).length;

  it('make the same model and list, however many there are', async () => {
    const { cohort } = madeUpProgram({ people: 400, callShare: 0.3, lastWeek: 2930 });
    const id = await t.program({ budget: 30 });
    await admin.import(id, 'beneficiaries', beneficiariesFile(cohort));
    await admin.import(id, 'history', historyFile(cohort));
    async function modelAndList() {
      const { modelId } = await admin.run(`/programs/${id}/models`);
      await admin.put(`/programs/${id}/active-model`, { modelId });
      const { entries } = await admin.makeList(id, { draft: true });
      const file = await admin.send('get', `/models/${modelId}/file`).buffer().expect(200);
      await admin.put(`/programs/${id}/active-model`, { modelId: null });
      await t.tick();
      const list = entries.map(({ beneficiaryId, index }) => [beneficiaryId, index]);
      return { model: file.body.toString(), list };
    }

    const alone = await modelAndList();
    expect(alone.model).toContain('"tried":["hierarchical","two-stage","dr-whittle"]');
    expect(partsHelped()).toBe(0);
    const others = await Promise.all([startWorker(t.options), startWorker(t.options)]);
    onTestFinished(async () => void (await Promise.all(others.map((other) => other.stop()))));
    expect(await modelAndList()).toEqual(alone);
    expect(partsHelped()).toBeGreaterThan(0);
    await until(async () => (await t.query(LEFT_BEHIND)).length === 0);
  });
});
