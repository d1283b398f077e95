import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { calledProgram } from '../service/support/called.js';
import { listed, statesFile, THIS_WEEK, weekAfter } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import {
  button,
  download,
  eventually,
  expectUsable,
  fill,
  follow,
  inChromium,
  logIn,
  PHONE,
  row,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

inChromium('An analyst', () => {
  const t = useService('embedded');
  const open = useBrowser(t);
  let programId: string;

  beforeAll(async () => {
    programId = await t.program({ budget: 80 });
    for (const kind of ['beneficiaries', 'history']) {
      const sample = await t.admin.send('get', `/programs/${programId}/sample-file?kind=${kind}`);
      await t.admin.import(programId, kind, sample.text);
    }
  });

  it('trains, cancels, compares versions, activates one and goes back', async () => {
    const page = await logIn(await open(), await t.user('analyst', programId));
    await shown(page, 'No model yet');
    await submitDialog(page, button(page, 'Train a model'));
    await page.getByRole('progressbar', { name: 'Training a model' }).waitFor();
    await button(page, 'Cancel').click();
    await shown(page, 'was cancelled');

    for (const [version, Method] of ['hierarchical', 'two-stage'].entries()) {
      await submitDialog(page, button(page, 'Train a model'), { Method });
      // The first activates itself.
      if (version > 0) await submitDialog(page, button(row(page, 'Version 2'), 'Activate'));
      await shown(page, `Version ${version + 1} makes the lists.`);
      t.clock.pass({ minutes: 1 });
    }
    await submitDialog(page, button(page, 'Go back to version 1'));
    const [second, first] = await t.admin.all(`/programs/${programId}/models`);
    expect([first.active, second.active]).toEqual([true, false]);
    await expectUsable(page);

    await page.getByLabel('Compare version 1').check();
    await page.getByLabel('Compare version 2').check();
    await button(page, 'Compare').click();
    const figures = await page
      .getByRole('listitem')
      .filter({ hasText: 'two-stage' })
      .locator('.bar-value')
      .innerText();
    const { estimate, low, high } = second.evaluation.gain;
    const read = figures
      .replaceAll('−', '-')
      .match(/-?\d+\.\d/g)!
      .map(Number);
    expect(read).toEqual([estimate, low, high].map((value) => expect.closeTo(100 * value, 0.99)));
    await eventually(() => page.locator('.recharts-line-curve').count()).toBeGreaterThanOrEqual(4);
    await shown(page, 'Which features matter: version 2');
    await expectUsable(page);

    await page.goBack();
    await follow(page.getByRole('table'), 'Version 2');
    await shown(page, second.verdict);
    await page.locator('.recharts-bar-rectangle').first().waitFor({ state: 'attached' });
    await expectUsable(page);
  });

  it('runs an audit, which a viewer reads and downloads on a phone', async () => {
    const id = await calledProgram(t, 300, 8);
    const viewer = await logIn(await open(PHONE), await t.user('viewer', id));
    await shown(viewer, 'No audits yet');
    await eventually(() => viewer.locator('nav a').allTextContents()).toEqual(['Audits']);

    const page = await logIn(await open(), await t.user('analyst', id));
    await follow(page, 'Audits');
    await submitDialog(page, button(page, 'Run an audit'), { Title: '<i>Spring</i>' });
    await follow(page, '<i>Spring</i>');
    await shown(page, 'Model health');
    await expectUsable(page);

    await viewer.reload();
    await shown(viewer, 'Calls helped');
    await follow(viewer, '<i>Spring</i>');
    const [{ verdict }] = await t.admin.all(`/programs/${id}/audits`);
    await viewer.getByRole('heading', { name: verdict.headline }).waitFor();
    await fill(viewer, { 'Group effects by': 'Site' });
    await shown(viewer.locator('.bars').last(), /north/i);
    await expectUsable(viewer);
    const report = await download(viewer, button(viewer, 'Download report'));
    expect(report.name).toMatch(/^audit-.*\.html$/);
    expect(readFileSync(report.path, 'utf8')).toContain('Spring');
  });

  it('is told whom to ask, if limited to some sites', async () => {
    const page = await logIn(
      await open(),
      await t.user('analyst', programId, { sites: ['North'] }),
    );
    await shown(page, 'Only an analyst for all sites, or an admin, can train a model.');
    await follow(page, 'Trials');
    await shown(page, 'Only an analyst for all sites, or an admin, can design a trial.');
  });

  it('designs a trial, starts it and analyses it', async () => {
    const id = await calledProgram(t, 200, 6, { budget: 20 });
    const page = await logIn(await open(), await t.user('analyst', id));
    await follow(page, 'Trials');
    await follow(page, 'Design a trial');
    await fill(page, {
      'Name of the trial': 'Pilot',
      'Number of lists': '2',
      'Effect hoped for': '30',
    });
    await page.getByLabel('Age').check();
    await expectUsable(page);
    await button(page, 'Work out the power').click();
    await shown(page, 'People needed for 80%');
    await submitDialog(page, button(page, 'Start the trial'));
    await shown(page, 'How alike the arms are');
    expect(await t.admin.all(`/programs/${id}/trials`)).toMatchObject([
      {
        status: 'running',
        control: 'No calls',
        stratifyBy: ['age'],
        arms: [{ budget: 0 }, { budget: 20 }],
      },
    ]);

    await button(page, 'Analyse').click();
    await shown(page, 'The trial has no results yet');

    const random = new Random('trial');
    for (const week of [THIS_WEEK, weekAfter(THIS_WEEK, 1)]) {
      const called = listed(await t.admin.makeList(id));
      t.clock.pass({ days: 7 });
      await t.admin.import(
        id,
        'history',
        statesFile(200, [week], (i) => +(called.includes(`B${i + 1}`) || random.chance(0.05))),
      );
    }
    const [accepted] = await Promise.all([
      page.waitForResponse((response) => response.status() === 202),
      button(page, 'Analyse').click(),
    ]);
    await t.admin.result(await accepted.json());
    await shown(page, 'Drops in listening prevented so far');
    await page.locator('.recharts-area-area').first().waitFor({ state: 'attached' });
    await shown(page, 'with data up to 9 Mar 2026');
    await expectUsable(page);
    await follow(page, 'Audits');
    await shown(row(page, 'Pilot'), 'A trial arm did better');
  });
});
