import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import { resetPassword } from '../../src/service/maintenance.js';
import { onEachBackend } from '../service/support/backends.js';
import { Client } from '../service/support/client.js';
import { readyProgram } from '../service/support/files.js';
import { ADMIN, useService } from '../service/support/service.js';
import { callplan } from './support/commands.js';

const TOKEN = 'a-made-up-metrics-token';

describe('metrics with no token set', () => {
  const t = useService('embedded');

  it('are closed to everyone', async () => {
    for (const token of ['undefined', '', t.admin.token]) {
      await supertest(t.url).get('/metrics').auth(token, { type: 'bearer' }).expect(401);
    }
  });
});

onEachBackend('an operator', (backend) => {
  const t = useService(backend, { CALLPLAN_METRICS_TOKEN: TOKEN });
  const scrape = (token = TOKEN) =>
    supertest(t.url).get('/metrics').auth(token, { type: 'bearer' });

  it("sees requests, jobs and the age of each program's last list, and nothing private", async () => {
    const [listing, idle] = [await readyProgram(t, 8, { name: 'Private name' }), await t.program()];
    t.clock.pass({ hours: 1 });
    await t.admin.makeList(listing);
    await t.admin.ended(await t.admin.upload(listing, 'history', 'no,such,columns\n1,2,3\n'));
    for (const person of ['B1', 'B2', 'Mother'])
      await t.admin.send('get', `/programs/${listing}/beneficiaries/${person}`);
    await t.anyone.send('get', '/Mother').expect(404);
    t.clock.pass({ hours: 2 });
    await t.admin.makeList(listing, { period: '2026-03-09', draft: true });

    const { text, type } = await scrape().expect(200);
    const requests =
      'callplan_http_request_duration_seconds_count{method="GET",route="/api/v1/programs/:id/beneficiaries/:beneficiaryId"';
    expect(type).toBe('text/plain');
    expect(text.split('\n')).toEqual(
      expect.arrayContaining([
        `${requests},status="200"} 2`,
        `${requests},status="404"} 1`,
        'callplan_jobs{kind="import",status="succeeded"} 2',
        'callplan_jobs{kind="import",status="failed"} 1',
        'callplan_oldest_unfinished_job_age_seconds 0',
        `callplan_last_list_age_seconds{program="${listing}"} 7200`,
        `callplan_last_list_age_seconds{program="${idle}"} 10800`,
        'callplan_lists_paused 0',
        'callplan_database_up 1',
      ]),
    );
    expect(text).not.toMatch(/Mother|Private|B1|example\.org/);
    await scrape(`${TOKEN}x`).expect(401);
    await scrape(t.admin.token).expect(401);
  });

  it('gets a locked-out admin back in, while the service runs', async () => {
    const guesser = new Client(t, { ...ADMIN, password: 'a wrong password' });
    for (let guess = 0; guess < 10; guess++) await expect(guesser.logIn()).rejects.toThrow('401');
    await expect(t.admin.logIn()).rejects.toThrow('429');
    await expect(resetPassword(t.options, 'who@example.org')).rejects.toThrow(
      `The admins are: ${ADMIN.email}.`,
    );

    const { code, stdout, stderr } = await callplan(
      t.storage,
      'reset-password',
      ADMIN.email.toUpperCase(),
    );
    expect(code, stderr).toBe(0);
    await t.admin.send('get', '/me').expect(401);
    await expect(t.admin.logIn()).rejects.toThrow('401');
    const admin = await new Client(t, { ...ADMIN, password: stdout.trim() }).logIn();
    expect(await admin.all('/activity?action=password.reset')).toMatchObject([
      { actor: 'Callplan' },
    ]);
  });
});
