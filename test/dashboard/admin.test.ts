import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import { checkBackup } from '../../src/service/maintenance.js';
import { Client } from '../service/support/client.js';
import { readyProgram } from '../service/support/files.js';
import { ADMIN, useService } from '../service/support/service.js';
import {
  button,
  dialog,
  download,
  eventually,
  expectUsable,
  fill,
  follow,
  inChromium,
  logIn,
  openDialog,
  row,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

async function importSample(page: Page, step: string): Promise<void> {
  const sample = await download(
    page,
    button(page.getByRole('listitem').filter({ hasText: step }), 'Sample file'),
  );
  await follow(page, step);
  await page
    .getByLabel('Drop a file here')
    .setInputFiles({ name: sample.name, mimeType: 'text/csv', buffer: readFileSync(sample.path) });
  await button(page, /^Import [\d,]+ rows$/).click();
  await follow(page, 'Next step');
}

inChromium('An admin', () => {
  const t = useService('embedded', { CALLPLAN_ADMIN_EMAIL: '', CALLPLAN_ADMIN_PASSWORD: '' });
  const open = useBrowser(t);

  async function asAdmin(): Promise<Page> {
    if ((await t.anyone.get('/setup')).needed) {
      await t.anyone.post('/setup', { ...ADMIN, token: t.service.setupLink!.split('#')[1] });
    }
    await t.admin.logIn();
    return logIn(await open(), t.admin);
  }

  it('is guided from an empty service to a first list, with the sample files', async () => {
    const page = await open({ timezoneId: 'Africa/Nairobi' });
    await page.goto(t.service.setupLink!);
    await fill(page, { 'Your name': 'Amina', Email: ADMIN.email, Password: ADMIN.password });
    await expectUsable(page);
    await button(page, 'Create my account').click();
    await fill(page, {
      'Name of the program': 'Made up',
      'Calls each week': '20',
      'Weeks start on': 'Sunday',
      Country: 'zz',
    });
    await button(page, 'Create program').click();
    await shown(page, 'This must be a country code');
    await expectUsable(page);
    await fill(page, { Country: 'ke' });
    await button(page, 'Create program').click();

    await shown(page, 'Bring in your people');
    await expectUsable(page);
    await importSample(page, 'Import people');
    await importSample(page, 'Import history');
    await shown(page, '12 weeks of history imported.');
    const login = { email: 'meera@example.org', password: 'another made-up password' };
    await submitDialog(page, button(page, 'Add a caller'), {
      Name: 'Meera',
      Email: login.email,
      'First password': login.password,
    });
    await submitDialog(page, button(page, 'Make a list'));
    await shown(page, 'Week of 1 Mar 2026');
    await button(page, 'Publish').click();

    const caller = await new Client(t, login).logIn();
    await eventually(() => caller.all('/me/entries')).toHaveLength(20);
    expect(await caller.all('/programs')).toMatchObject([
      { timeZone: 'Africa/Nairobi', country: 'KE', explore: 0.1 },
    ]);
  });

  it('changes settings and schedules', async () => {
    const page = await asAdmin();
    const id = await readyProgram(t, 4);
    await page.goto(`/programs/${id}/settings`);
    await submitDialog(page, button(page, 'Change who can be listed'), {
      'Wait after a call': '5',
      'Seen within': '',
    });
    await submitDialog(page, button(page, 'Change for analysts'), { Seed: '7' });
    await submitDialog(page, button(row(page, 'Publish the list'), 'Set up'), {
      Day: 'Tuesday',
      Time: '07:30',
    });
    await submitDialog(page, button(row(page, 'Train a new model'), 'Set up'), {
      Method: 'two-stage',
    });
    await submitDialog(page, button(page, 'Add a week'), { 'Any day of the week': '2026-04-01' });
    await shown(page, 'Every week, on Tuesday at 07:30');
    await shown(row(page, 'Week of 30 Mar 2026'), 'Skipped');
    await expectUsable(page);
    expect(await t.admin.get(`/programs/${id}`)).toMatchObject({
      cooldown: 5,
      seenWithin: null,
      seed: 7,
      planner: 'whittle',
    });
    expect(await t.admin.all(`/programs/${id}/schedules`)).toContainEqual(
      expect.objectContaining({ kind: 'retraining', method: 'two-stage', everyWeeks: 4 }),
    );
  });

  it('manages users and keys, and reads the jobs and the activity log', async () => {
    const page = await asAdmin();
    const user = await t.user('viewer', await readyProgram(t, 4), { name: 'Tara' });
    await page.goto('/admin/users');
    await submitDialog(page, button(row(page, 'Tara'), 'Edit'), { Role: 'Analyst' });
    expect(await t.admin.get(`/users/${user.id}`)).toMatchObject({
      role: 'analyst',
      programIds: [expect.any(String)],
    });
    await expectUsable(page);
    await openDialog(page, button(row(page, 'Tara'), 'Access'));
    await submitDialog(page, button(page, 'Deactivate'));
    await user.send('get', '/me').expect(401);

    await follow(page, 'API keys');
    await openDialog(page, button(page, 'New key'));
    await fill(dialog(page), { 'What it is for': 'Register' });
    await dialog(page).getByRole('checkbox').first().check();
    await expectUsable(page);
    await button(page, 'Make key').click();
    const key = new Client(t);
    key.token = await dialog(page).locator('code').innerText();
    await key.send('get', '/me').expect(200);
    await button(page, 'Done').click();
    await submitDialog(page, button(row(page, 'Register'), 'Revoke'));
    await key.send('get', '/me').expect(401);

    for (const [link, text] of [
      ['Programs', 'Made up'],
      ['Jobs', 'Succeeded'],
      ['Activity log', 'Key revoked'],
    ]) {
      await follow(page, link);
      await shown(page.getByRole('table'), text);
      await expectUsable(page);
    }
    await button(page, /^Account/).click();
    await button(page, 'Log out').click();
    await button(page, 'Log in').waitFor();
    await eventually(() => page.context().cookies()).toMatchObject([{ name: 'callplan_device' }]);
  });

  it('takes and downloads a backup, and confirms a restore so that lists resume', async () => {
    const program = await readyProgram(t, 4);
    const report = {
      safetyCopy: 'callplan-20260304T100000Z-safety.backup',
      oldDatabaseRead: false,
      stopsReapplied: 0,
      statusesReapplied: 0,
      accountsCarriedOver: 0,
      erasuresReapplied: 0,
      accountsDeactivated: 0,
      jobsCancelled: 0,
      warnings: ['Later opt-outs are unknown.'],
    };
    await t.query(
      'INSERT INTO restore (backup_taken_at, restored_at, report) VALUES ($1, $1, $2)',
      [t.now(), JSON.stringify(report)],
    );
    const page = await asAdmin();
    await t.admin.send('post', `/programs/${program}/call-lists`, {}).expect(409);
    await follow(page, 'Review the restore');
    await shown(page, report.warnings[0]);
    await expectUsable(page);
    await submitDialog(page, button(page, 'Confirm the restore'));
    await page.getByText('Every list is paused').waitFor({ state: 'detached' });
    await t.admin.send('post', `/programs/${program}/call-lists`, {}).expect(202);

    await button(page, 'Back up now').click();
    const form = await openDialog(page, button(row(page, 'By an admin'), 'Download'));
    const passphrase = 'four made-up words here';
    await fill(form, { Passphrase: passphrase, 'The same again': 'four made-up words hear' });
    await form.locator('[type=submit]').click();
    await shown(form, 'The two passphrases differ');
    await expectUsable(page);
    await fill(form, { 'The same again': passphrase });
    const file = await download(page, form.locator('[type=submit]'));
    expect(file.name).toMatch(/-manual\.backup\.age$/);
    expect(readFileSync(file.path, 'latin1')).toMatch(/^age-encryption\.org\/v1\n-> scrypt /);
    expect((await checkBackup(file.path, async () => passphrase)).programIds).toContain(program);
  });

  describe('the service', () => {
    const browse = (path: string) => supertest(t.url).get(path).accept('text/html');

    it('serves every page under a policy that allows nothing inline or from elsewhere', async () => {
      for (const path of ['/', '/programs/any/people']) {
        const { headers, text } = await browse(path).expect(200);
        expect(text).toContain('<div id="root">');
        expect(headers['content-security-policy']).toContain("default-src 'none'");
        expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:|data:/);
        expect(headers['cache-control']).toContain('max-age=0');
      }
    });

    it('lets browsers keep hashed files, and gives no page in place of a missing file or route', async () => {
      const [script] = /\/assets\/.*?\.js/.exec((await browse('/')).text)!;
      await supertest(t.url)
        .get(script)
        .expect('Cache-Control', /immutable/)
        .expect('Content-Encoding', 'gzip');
      for (const path of ['/assets/gone.js', '/api/v1/gone', '/health/gone'])
        await browse(path).expect(404);
    });
  });
});
