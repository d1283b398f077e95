import { expect, it } from 'vitest';
import { csv, readyProgram } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import {
  button,
  drop,
  expectUsable,
  follow,
  inChromium,
  logIn,
  row,
  shown,
  useBrowser,
} from './support/browser.js';

inChromium('A coordinator of one site', () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  it('is told who can do what she is not offered', async () => {
    const id = await readyProgram(t, 4);
    const north = await t.user('coordinator', id, { sites: ['North'] });
    await t.user('caller', id, { name: 'Nila', sites: ['North'] });
    await t.user('caller', id, { name: 'Esha' });
    await north.import(id, 'beneficiaries', csv('id,age', 'B1,31'));
    await t.admin.import(id, 'beneficiaries', csv('id,site', 'B1,South'));
    const page = await logIn(await open(), north);
    const visit = (section: string) => follow(page.getByRole('navigation'), section);
    const isOffered = async (name: string) => (await button(page, name).count()) > 0;

    await visit('Callers');
    await button(row(page, 'Nila'), 'Away').waitFor();
    await shown(row(page, 'Esha'), 'Ask a coordinator for all sites');
    expect(await row(page, 'Esha').getByRole('button').count()).toBe(0);
    await shown(page, 'Only a coordinator for all sites, or an admin, can change this.');
    await expectUsable(page);

    await visit('Fair shares');
    await shown(page, 'can change these.');
    await visit('Settings');
    await shown(page, 'can change a week.');
    expect(await isOffered('Add a week')).toBe(false);

    await visit('Imports');
    await shown(page, 'can confirm it or set aside another.');
    await follow(page, 'Unnamed file');
    await shown(page, 'It has people who are not at your sites.');
    expect(await isOffered('Undo this import')).toBe(false);
    await expectUsable(page);

    await visit('Imports');
    await drop(page, csv('RCH No.,Woman', 'B3,Chitra'));
    await shown(page, 'This is for this file alone.');
  });
});
