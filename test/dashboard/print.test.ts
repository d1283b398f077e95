import { expect, it } from 'vitest';
import { csv, LAST_WEEK, statesFile } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import { follow, inChromium, logIn, useBrowser } from './support/browser.js';

/** A4, less its margins of 12 mm, in CSS pixels. */
const PRINTED_WIDTH = Math.floor((186 / 25.4) * 96);

inChromium('The print sheet', () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  it('keeps long values within the page, and whole', async () => {
    const [name, site] = ['N', 'S'].map((letter) => letter.repeat(180));
    const programId = await t.program({ name: 'P'.repeat(180) });
    const people = [`B1,${name},+12025550101`, 'B2,Asha Devi,+12025550102'];
    const register = csv('id,name,phone,site', ...people.map((person) => `${person},${site}`));
    await t.admin.import(programId, 'beneficiaries', register);
    await t.admin.import(programId, 'history', statesFile(2, [LAST_WEEK]));
    await t.admin.makeList(programId);

    const page = await logIn(await open(), await t.user('coordinator', programId));
    await follow(page, 'Print');
    await page.locator('.paper').getByText(name).waitFor();
    await page.setViewportSize({ width: PRINTED_WIDTH, height: 1000 });
    await page.emulateMedia({ media: 'print' });

    const overflowing = await page
      .locator('html, .paper, .paper :is(header, th, td)')
      .evaluateAll((all) =>
        all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.tagName),
      );
    expect(overflowing).toEqual([]);
    const phone = page.locator('.paper').getByText('+12025550101');
    const lines = await phone.evaluate((element) => {
      const range = document.createRange();
      range.selectNodeContents(element);
      return range.getClientRects().length;
    });
    expect(lines).toBe(1);
  });
});
