import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import supertest from 'supertest';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { callListJob } from '../../src/service/call-lists/call-list.job.js';
import { enqueue } from '../../src/service/jobs/enqueue.js';
import { serviceActor } from '../../src/service/access/principal.js';
import { Clock, DAY_MS, HOUR_MS } from '../../src/service/platform/clock.js';
import { startService } from '../../src/service/start.js';
import { useScratch } from '../backup/support/commands.js';
import { withDatabase } from '../backup/support/every-row.js';
import { onEachBackend, startStorage } from '../service/support/backends.js';
import { Client, until } from '../service/support/client.js';
import { peopleFile, weekAfter } from '../service/support/files.js';
import { ADMIN, TestService } from '../service/support/service.js';
import { Installation } from './support/installation.js';

const YEAR_MS = 364 * DAY_MS;
const TOKEN = 'a-made-up-metrics-token';
const scratch = useScratch();

const mondayOf = (time: number) =>
  new Date(time - ((new Date(time).getUTCDay() + 6) % 7) * DAY_MS).toISOString().slice(0, 10);

/** A program whose scheduled list is owed, so that it is made as soon as schedules run. */
async function scheduled(t): Promise<string> {
  const id = await t.program({ seenWithin: null, timeZone: 'UTC' });
  await t.admin.import(id, 'beneficiaries', peopleFile(10));
  await t.admin.put(`/programs/${id}/schedules/list`, { weekday: 1, time: '00:00', waitHours: 0 });
  return id;
}

const weeksListed = async (t, id: string) =>
  (await t.admin.all(`/programs/${id}/call-lists`)).map(({ period }) => period).sort();
const clockAlerts = async (t, id: string, status = 'open') =>
  (await t.admin.all(`/programs/${id}/alerts?status=${status}`)).filter(({ kind }) =>
    kind.includes('clock'),
  );
const inDoubt = async ({ url }) =>
  (await supertest(url).get('/metrics').auth(TOKEN, { type: 'bearer' })).text.includes(
    '\ncallplan_clock_in_doubt 1',
  );

it('rides out a real process whose clock, and database, go a year ahead and back', async () => {
  const CLOCK_AHEAD = scratch('ahead');
  const setAhead = (milliseconds: number) => {
    writeFileSync(scratch('next'), String(milliseconds));
    renameSync(scratch('next'), CLOCK_AHEAD);
  };
  setAhead(0);
  const NODE_OPTIONS = `--require "${join(import.meta.dirname, 'support/wrong-clock.cjs')}"`;
  const variables = { CLOCK_AHEAD, NODE_OPTIONS, CALLPLAN_METRICS_TOKEN: TOKEN };
  const t = new Installation('embedded', variables);
  onTestFinished(() => t.close());
  await t.open();
  const id = await scheduled(t);

  setAhead(YEAR_MS);
  expect(await inDoubt(t)).toBe(true);
  // The session is still good, and the job is stamped with the true time.
  const job = await t.admin.ended(
    await t.admin.upload(id, 'beneficiaries', peopleFile(11), '&preview=true'),
  );
  expect(Date.parse(job.endedAt)).toBeLessThan(Date.now() + HOUR_MS);
  // As if its first attempt had crashed, so that the database's clock says when to try again.
  const [[{ held_until }]] = await t.query(
    `UPDATE job SET status = 'queued', ended_at = NULL, held_until = now() + interval '50 seconds'
     WHERE id = $1 RETURNING held_until`,
    [job.id],
  );
  expect(held_until.getTime()).toBeGreaterThan(Date.now() + YEAR_MS - HOUR_MS);

  setAhead(0);
  expect(await t.admin.import(id, 'beneficiaries', peopleFile(12))).toMatchObject({ added: 2 });
  await until(async () => !(await inDoubt(t)));
  expect(await weeksListed(t, id)).toEqual([]);
});

/** A machine whose clock can be set, and on which time can pass. PostgreSQL is on another. */
class Machine {
  aheadMs = 0;
  passedMs = 0;

  /** What a process that starts now would have. */
  newClock(): Clock {
    const read = () => ({
      wall: Date.now() + this.aheadMs + this.passedMs,
      uptime: performance.now() + this.passedMs,
    });
    return Object.assign(new Clock(), { read });
  }
}

onEachBackend('the clock', (backend) => {
  const t = new TestService(backend, { CALLPLAN_METRICS_TOKEN: TOKEN, REDIS_URL: '' });
  const onEmbedded = it.runIf(backend === 'embedded');
  const machine = new Machine();
  let id: string;
  const thisWeek = () => mondayOf(Date.now() + machine.passedMs);
  const owe = () => t.query('UPDATE schedule SET next_week = next_week - 1');
  const count = async (table: string) => (await t.query(`SELECT count(*) FROM ${table}`))[0].count;

  async function start(whileStopped = async () => undefined): Promise<void> {
    await t.stop();
    await whileStopped();
    t.clock = machine.newClock();
    t.service = await startService(t.options);
    await t.admin.logIn();
  }

  async function runChores(): Promise<void> {
    await t.service.chores.tidying.run();
    await t.tick();
  }

  beforeAll(async () => {
    t.storage = await startStorage(backend);
    await start();
  });
  afterAll(() => t.close());
  beforeEach(async () => {
    // With no record, the clock is taken as it is found.
    machine.aheadMs = machine.passedMs = 0;
    await t.query('DELETE FROM schedule; DELETE FROM clock_record');
    await t.tick();
    await t.admin.logIn();
    id = await scheduled(t);
  });

  it.each(['runs', 'is stopped'])('goes a year ahead while it %s, and comes back', async (when) => {
    await t.admin.import(id, 'beneficiaries', `${peopleFile(11)},,,,99\n`, '&preview=true');
    const tables = ['stored_file', 'bad_row'];
    const before = await Promise.all(tables.map(count));
    expect(before).not.toContain(0);
    const earlier = Object.assign(new Client(t), { token: t.admin.token });
    const { name } = await t.admin.post('/backups');

    machine.aheadMs = YEAR_MS;
    if (when === 'is stopped') await start();
    // With a newer one taken, only the doubt keeps the first from expiring.
    await t.admin.post('/backups');
    await runChores();
    expect(await inDoubt(t)).toBe(true);
    expect(await clockAlerts(t, id)).toMatchObject([
      { kind: 'clock_in_doubt', message: expect.stringContaining('364 days') },
    ]);
    expect(await weeksListed(t, id)).toEqual([]);
    expect(await Promise.all(tables.map(count))).toEqual(before);
    expect((await t.admin.all('/backups')).map((backup) => backup.name)).toContain(name);

    machine.aheadMs = 0;
    await owe();
    await runChores();
    expect(await weeksListed(t, id)).toEqual([thisWeek()]);
    expect(await clockAlerts(t, id)).toEqual([]);
    expect(await inDoubt(t)).toBe(false);
    await earlier.get('/me');
  });

  it('makes a list that was queued before a wrong start for its own week', async () => {
    machine.aheadMs = YEAR_MS;
    await start(() =>
      withDatabase(t.storage, ({ db }) =>
        db.transaction((tx) => {
          const order = { period: thisWeek(), scheduled: true };
          return enqueue(tx, serviceActor(new Date()), id, callListJob, order);
        }),
      ),
    );
    await t.tick();
    expect(await weeksListed(t, id)).toEqual([thisWeek()]);
  });

  it('is believed after a real downtime of ten weeks, once it has run for ten hours', async () => {
    await owe();
    const stoppedAt = new Date(Date.now() - 70 * DAY_MS);
    await start(() =>
      withDatabase(t.storage, ({ db }) =>
        db.query('UPDATE clock_record SET trusted_at = $1', [stoppedAt]),
      ),
    );
    // Only the uptime moves, so that PostgreSQL's clock still agrees.
    const run = (hours: number) => {
      machine.passedMs += hours * HOUR_MS;
      machine.aheadMs -= hours * HOUR_MS;
      return t.tick();
    };
    await run(6);
    await start();
    await run(3.9);
    expect(await weeksListed(t, id)).toEqual([]);
    await run(0.2);
    expect(await weeksListed(t, id)).toEqual([mondayOf(Date.now())]);
    expect(await clockAlerts(t, id)).toEqual([]);
  });

  onEmbedded('is not doubted when a laptop wakes after a month', async () => {
    machine.passedMs = 30 * DAY_MS;
    await t.tick();
    expect(await weeksListed(t, id)).toEqual([thisWeek()]);
    expect(await clockAlerts(t, id, 'all')).toEqual([]);
  });

  onEmbedded('makes no list for a week long past when it starts from an old date', async () => {
    machine.aheadMs = -20 * YEAR_MS;
    await start();
    machine.passedMs = 3 * DAY_MS;
    await runChores();
    expect(await weeksListed(t, id)).toEqual([]);
    expect(await clockAlerts(t, id)).toMatchObject([
      { message: expect.stringContaining('earlier') },
    ]);
  });

  it("takes an admin's word for the time, if the server and the database show it", async () => {
    machine.aheadMs = 14 * DAY_MS;
    const confirm = (time: number) =>
      t.admin.send('post', '/clock/confirm', { now: new Date(time) });
    await confirm(Date.now()).expect(400);
    await confirm(Date.now() + machine.aheadMs).expect(backend === 'embedded' ? 204 : 409);
    await t.tick();
    const expected = backend === 'embedded' ? [weekAfter(thisWeek(), 2)] : [];
    expect(await weeksListed(t, id)).toEqual(expected);
  });

  it.runIf(backend === 'servers')("is never believed against the database's", async () => {
    machine.aheadMs = YEAR_MS;
    await start();
    expect(Math.abs(t.now().getTime() - Date.now())).toBeLessThan(HOUR_MS);
    machine.passedMs = 30 * DAY_MS;
    await t.tick();
    expect(await weeksListed(t, id)).toEqual([]);
    expect(await clockAlerts(t, id)).toMatchObject([
      { message: expect.stringContaining("ahead of the database's") },
    ]);
  });

  onEmbedded('recovers at once from a wrong year that lasted until it was believed', async () => {
    let posts = 0;
    const webhook = createServer((_, response) => {
      posts++;
      response.writeHead(machine.aheadMs ? 503 : 204, { Connection: 'close' }).end();
    }).listen(0, '127.0.0.1');
    await once(webhook, 'listening');
    onTestFinished(() => void webhook.close());
    const guess = () => t.anyone.send('post', '/sessions', { ...ADMIN, password: 'a wrong guess' });

    machine.aheadMs = YEAR_MS;
    await t.tick();
    machine.passedMs = 53 * HOUR_MS;
    await t.service.chores.schedules.run();
    await t.admin.logIn();
    await t.tick();
    const wrongWeek = weekAfter(thisWeek(), 52);
    await t.admin.put(`/programs/${id}/webhook`, {
      url: `http://127.0.0.1:${webhook.address().port}`,
    });
    const [entry] = (await t.admin.makeList(id, { period: wrongWeek })).entries;
    await t.admin.report(entry, 'no_answer', { urgent: true });
    await t.service.chores.webhooks.run();
    expect(posts).toBe(1);
    await until(async () => (await guess()).status === 429);

    machine.aheadMs = 0;
    await t.tick();
    expect(await weeksListed(t, id)).toEqual([thisWeek(), wrongWeek]);
    expect(await clockAlerts(t, id)).toMatchObject([
      { kind: 'list_by_wrong_clock', message: expect.stringContaining(wrongWeek) },
    ]);
    await t.service.chores.webhooks.run();
    expect(await t.query('SELECT FROM alert WHERE deliver_at IS NOT NULL')).toEqual([]);
    await guess().expect(401);
    await t.admin.report(entry, 'reached');

    const now = await t.admin.all(`/call-lists/${entry.callListId}/entries`);
    expect(now.find((one) => one.id === entry.id).outcome.result).toBe('reached');
    machine.passedMs += 91 * DAY_MS;
    await t.admin.send('get', '/me').expect(401);
  });
});
