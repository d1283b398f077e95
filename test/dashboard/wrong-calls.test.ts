import { expect, it } from 'vitest';
import { csv, listed, readyProgram } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import {
  button,
  eventually,
  expectUsable,
  inChromium,
  logIn,
  openDialog,
  PHONE,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';
import { callerWithList, card, NAMES, record, tabs } from './support/callers.js';

inChromium('Guarding against wrong calls', () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  it('asks a coordinator which arm is the control', async () => {
    const id = await readyProgram(t, 2);
    await t.admin.import(id, 'beneficiaries', csv('id,trial_arm', 'B1,Usual care', 'B2,Treatment'));
    const page = await logIn(await open(), await t.user('coordinator', id));
    await shown(page, 'none is known to be the control');
    const form = await openDialog(page, button(page, 'Name the control'));
    await button(form, 'Save').click();
    await shown(form, 'Tick the control arm');
    await expectUsable(page);
    await form.getByLabel('Usual care').check();
    await button(form, 'Save').click();
    await button(page, 'Name the control').waitFor({ state: 'detached' });
    await submitDialog(page, button(page, 'Make a list'));
    const [list] = await t.admin.all(`/programs/${id}/call-lists`);
    expect(listed({ entries: await t.admin.all(`/call-lists/${list.id}/entries`) })).toEqual([
      'B2',
    ]);
  });

  it.each(['2026-03-07T10:00:00Z', '1970-01-02T00:00:00Z'])(
    'keeps outcomes and promises on a phone whose clock says %s',
    async (time) => {
      const { caller, programId, resultsOf } = await callerWithList(t);
      const page = await open(PHONE);
      await page.context().clock.setSystemTime(time);
      await logIn(page, caller);
      await card(page, 'Asha').waitFor();
      await record(page, 'Asha', 'Wrong number');
      await record(page, NAMES[1], 'Tomorrow');
      await eventually(() => resultsOf('B2')).toEqual(['call_later']);
      await eventually(() => tabs(page)).toEqual(['To call 2', 'Call later 1', 'Done 1']);
      const people = `/programs/${programId}/beneficiaries`;
      expect((await t.admin.get(`${people}/B1`)).status).toBe('wrong_number');
      expect((await t.admin.get(`${people}/B2/timeline`)).outcomes).toMatchObject([
        { callLaterOn: '2026-03-05' },
      ]);
    },
  );
});
