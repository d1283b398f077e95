import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import type { TestService } from '../../service/support/service.js';

const PATIENCE_MS = 60_000;
const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

const executablePath =
  process.env.CALLPLAN_CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

/** Where there is no Chromium the suite is skipped aloud, except in CI, where it fails. */
export function inChromium(title: string, suite: () => void): void {
  const name = `${title}, in Chromium`;
  if (executablePath) return void describe(name, { timeout: 5 * PATIENCE_MS }, suite);
  if (process.env.CI === 'true') {
    return it(name, () => {
      throw new Error('Chromium was not found');
    });
  }
  process.stderr.write(`Skipped "${name}": Chromium not found.\n`);
  it.skip(name);
}

/** Opens pages that keep the service's time. A script error or a breach of the policy fails the test. */
export function useBrowser(t: TestService): (options?: BrowserContextOptions) => Promise<Page> {
  let browser: Browser;
  const faults: string[] = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath });
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(faults.splice(0)).toEqual([]);
  });
  afterAll(() => browser?.close());

  return async (options) => {
    const context = await browser.newContext({
      baseURL: t.url,
      locale: 'en-GB',
      timezoneId: 'UTC',
      reducedMotion: 'reduce',
      serviceWorkers: 'block',
      ...options,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    await context.clock.install({ time: t.now() });
    context.on('weberror', (error) => faults.push(String(error.error())));
    context.on('console', (message) => {
      if (/Content.Security.Policy/i.test(message.text())) faults.push(message.text());
    });
    return context.newPage();
  };
}

export function eventually<T>(read: () => Promise<T>) {
  return expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });
}

export const button = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true });

export const follow = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('link', { name, exact: true }).click();

export const shown = (within: Page | Locator, text: string | RegExp) =>
  within.getByText(text).filter({ visible: true }).first().waitFor();

export const row = (page: Page, text: string) => page.getByRole('row').filter({ hasText: text });

/** The topmost dialog. Toasts have the same role. */
export const dialog = (page: Page) => page.locator('.dialog').last();

export async function fill(within: Page | Locator, values: Record<string, string>): Promise<void> {
  for (const [label, value] of Object.entries(values)) {
    const field = within
      .getByLabel(new RegExp(`^${label}( \\(optional\\))?$`))
      .filter({ visible: true });
    const isSelect = await field.evaluate((element) => element.tagName === 'SELECT');
    await (isSelect ? field.selectOption({ label: value }) : field.fill(value));
  }
}

/**
 * A dialog stays in the page for a moment after it is dismissed. So this first waits for every
 * dialog above the opener to go: only then is the next one sure to be the opener's own.
 */
export async function openDialog(page: Page, opener: Locator): Promise<Locator> {
  const beneath = await opener.evaluate(
    (element) =>
      [...document.querySelectorAll('.dialog')].findIndex((d) => d.contains(element)) + 1,
  );
  const opened = page.locator('.dialog').nth(beneath);
  await opened.waitFor({ state: 'detached' });
  await opener.click();
  await opened.waitFor();
  return opened;
}

/** Opens a dialog, fills it in, submits it, and waits for it to close. */
export async function submitDialog(
  page: Page,
  opener: Locator,
  values: Record<string, string> = {},
): Promise<void> {
  const form = await openDialog(page, opener);
  await fill(form, values);
  await form.locator('[type=submit]').click();
  await form.waitFor({ state: 'detached' });
}

export async function logIn(
  page: Page,
  { login }: { login?: { email: string; password: string } },
): Promise<Page> {
  if (page.url() === 'about:blank') await page.goto('/');
  await fill(page, { Email: login!.email, Password: login!.password });
  await page.keyboard.press('Enter');
  await button(page, 'Log in').waitFor({ state: 'detached' });
  return page;
}

export async function download(
  page: Page,
  opener: Locator,
): Promise<{ name: string; path: string }> {
  const [file] = await Promise.all([page.waitForEvent('download'), opener.click()]);
  return { name: file.suggestedFilename(), path: await file.path() };
}

/** axe finds nothing serious, and nothing runs off the side of the screen. */
export async function expectUsable(page: Page): Promise<void> {
  const passing = page.locator('.loading:visible, .dialog[data-closed]');
  await passing.first().waitFor({ state: 'detached' });
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
  expect(serious).toEqual([]);
  // Charts take a frame or two to fit a screen that has just changed size.
  const width = () => page.evaluate(() => document.documentElement.scrollWidth);
  await eventually(width).toBeLessThanOrEqual(page.viewportSize()!.width);
}

export async function drop(page: Page, text: string): Promise<void> {
  const dataTransfer = await page.evaluateHandle((content) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([content], 'register.csv'));
    return transfer;
  }, text);
  await page.getByText('Drop a file here').dispatchEvent('drop', { dataTransfer });
}
