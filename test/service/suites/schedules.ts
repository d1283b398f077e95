import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { Scheduler } from '../../../src/service/schedules/scheduler.js';
import { startService } from '../../../src/service/start.js';
import { readyProgram, statesFile, THIS_WEEK, weekAfter } from '../support/files.js';
import type { TestService } from '../support/service.js';

const NEXT_WEEK = weekAfter(THIS_WEEK, 1);
const MONDAY_AT_SIX = { weekday: 1, time: '06:00' };

/** A webhook on loopback that answers with each status in turn. */
async function receiver(...statuses: number[]) {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push({ body: await text(request), signature: request.headers['callplan-signature'] });
    response.writeHead(statuses.shift() ?? 204, { Connection: 'close' }).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}/alerts`, received };
}

export function schedules(t: TestService): void {
  const { admin } = t;
  const lists = (id: string) => admin.all(`/programs/${id}/call-lists`);
  const alerts = (id: string) => admin.all(`/programs/${id}/alerts`);
  const at = (time: string) => (t.clock.set(time), t.tick());

  async function scheduled(settings: object = {}) {
    const id = await readyProgram(t, 10, settings);
    await admin.put(`/programs/${id}/schedules/list`, MONDAY_AT_SIX);
    return id;
  }

  it("run at the program's own hour, once last week's states are in", async () => {
    const id = await scheduled({ timeZone: 'Asia/Kolkata' });
    expect(await admin.all(`/programs/${id}/schedules`)).toMatchObject([
      { kind: 'list', nextRunAt: '2026-03-09T00:30:00.000Z' },
    ]);
    await at('2026-03-09T00:00:00Z');
    await admin.import(id, 'history', statesFile(10, [THIS_WEEK]));
    await at('2026-03-09T00:29:00Z');
    expect(await lists(id)).toEqual([]);
    await at('2026-03-09T00:30:00Z');
    await at('2026-03-15T12:00:00Z');
    expect(await lists(id)).toMatchObject([
      { period: NEXT_WEEK, dataThrough: THIS_WEEK, createdBy: 'Callplan' },
    ]);

    await at('2026-03-16T09:00:00Z');
    expect(await lists(id)).toHaveLength(1);
    await admin.import(id, 'history', statesFile(10, [NEXT_WEEK]));
    await t.tick();
    expect(await lists(id)).toHaveLength(2);
    expect(await alerts(id)).toEqual([]);
  });

  it('use older data at the deadline, say so, and tell the webhook until it listens', async () => {
    const id = await scheduled();
    const { url, received } = await receiver(503);
    const { secret } = await admin.put(`/programs/${id}/webhook`, { url });
    await at('2026-03-10T05:59:00Z');
    expect(await lists(id)).toEqual([]);
    await at('2026-03-10T06:00:00Z');
    const [list] = await lists(id);
    expect(list.period).toBe(NEXT_WEEK);
    expect(list.warnings.join()).toContain('older data');

    for (const minutes of [0.5, 0, 2, 600]) {
      t.clock.pass({ minutes });
      await t.service.chores.webhooks.run();
    }
    expect(received).toHaveLength(2);
    const [alert] = await alerts(id);
    const { body, signature } = received[1];
    expect(JSON.parse(body)).toEqual({
      id: alert.id,
      programId: id,
      kind: 'stale_data',
      urgent: false,
      message: alert.message,
      raisedAt: alert.raisedAt,
    });
    expect(signature).toBe(`sha256=${createHmac('sha256', secret).update(body).digest('hex')}`);
    await admin.import(id, 'history', statesFile(10, [THIS_WEEK]));
    expect(await alerts(id)).toEqual([]);
  });

  it('tell the webhook of an urgent call without saying whose', async () => {
    const id = await readyProgram(t, 1);
    const { url, received } = await receiver();
    await admin.put(`/programs/${id}/webhook`, { url });
    await admin.report((await admin.makeList(id)).entries[0], 'reached', {
      urgent: true,
      note: 'Fever',
    });
    await t.service.chores.webhooks.run();
    expect(received).toHaveLength(1);
    expect(received[0].body).not.toMatch(/Mother|\+1202|Fever|B1/);
  });

  it('raise an alert when a run fails, and do not try it again that week', async () => {
    const id = await t.program();
    await admin.put(`/programs/${id}/schedules/list`, MONDAY_AT_SIX);
    await at('2026-03-09T06:00:00Z');
    await at('2026-03-10T06:00:00Z');
    const jobs = await admin.all(`/jobs?programId=${id}`);
    expect(jobs).toMatchObject([{ status: 'failed', error: expect.stringContaining('no people') }]);
    expect(await alerts(id)).toMatchObject([{ kind: 'run_failed', subjectId: jobs[0].id }]);
  });

  it('make up for weeks of downtime with one run, for the week that it is', async () => {
    const id = await scheduled();
    await t.stop();
    t.clock.set('2026-04-23T12:00:00Z');
    await t.start();
    await t.tick();
    await t.tick();
    expect(await lists(id)).toMatchObject([{ period: '2026-04-20', standings: { listed: 5 } }]);
    expect(await admin.all(`/jobs?programId=${id}&kind=call-list`)).toHaveLength(1);
  });

  it('start one run when two instances look at the same moment', async () => {
    const id = await scheduled();
    // Only one process can open the embedded database, so there one instance races itself.
    const second = t.backend === 'servers' ? await startService(t.options) : t.service;
    t.clock.set('2026-03-11T00:00:00Z');
    await Promise.all(
      [t.service, second, t.service, second].map(({ app }) => app.get(Scheduler).startDue()),
    );
    if (second !== t.service) await second.stop();
    await t.tick();
    expect(await admin.all(`/jobs?programId=${id}&kind=call-list`)).toHaveLength(1);
    expect(await lists(id)).toHaveLength(1);
  });
}
