import type { Audit } from '../../engine/workflows/audit.js';
import { figure } from '../../engine/workflows/audit/words.js';
import { actionsSection } from './actions-section.js';
import { CHART_STYLE } from './chart-style.js';
import { effectSections } from './effects-section.js';
import { healthSection } from './health-section.js';
import { html } from './markup.js';
import type { Content, Markup } from './markup.js';
import { methodSection } from './method-section.js';
import { named, tiles } from './parts.js';
import { equitySection, operationsSection } from './reach-sections.js';
import { PAGE_STYLE } from './style.js';
import { balanceSection, trialSection } from './trial-section.js';

/** Whatever slipped into the page could still neither run nor fetch anything. */
export const PAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'";

/** One page with no script, and nothing to fetch. */
export function wholePage(title: string, content: Content): string {
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        ${PAGE_STYLE}${CHART_STYLE}
      </head>
      <body>
        <main>${content}</main>
      </body>
    </html>`;
  return `${page.text}\n`;
}

function opening(audit: Audit, title: string): Markup {
  const { verdict, coverage, operations, warnings, approximate } = audit;
  const { unit, from, to, dataCutoff, sites, people } = coverage;
  const places =
    sites.length > 0 ? sites.map((site, k) => [k > 0 && ', ', named(site)]) : 'all sites';
  const cautions = `${warnings.length} ${warnings.length === 1 ? 'caveat' : 'caveats'}`;
  return html`<header>
      <h1>${named(title)}</h1>
      <p class="soft">
        Calls in ${unit}s ${from} to ${to}, at ${places}. Data through ${unit}
        ${dataCutoff}.${approximate && ' Counts are approximate.'}
      </p>
    </header>
    <section class="verdict ${verdict.finding}">
      <h2>${verdict.headline}</h2>
      ${verdict.details.map((detail) => html`<p>${detail}</p>`)}
      ${warnings.length > 0 && html`<p class="note">Before quoting this, read the <a href="#caveats">${cautions}</a> particular to these data.</p>`}
    </section>
    ${tiles([
      [figure(people), 'people in the program'],
      [figure(operations.people.listed), 'different people listed'],
      [figure(operations.total.listed), 'calls listed'],
      [figure(operations.total.attempted), 'calls attempted'],
    ])}`;
}

export function auditPage(audit: Audit, title = 'Audit of calls'): string {
  const sections = [
    trialSection,
    actionsSection,
    effectSections,
    equitySection,
    operationsSection,
    healthSection,
    balanceSection,
    methodSection,
  ];
  return wholePage(title, [opening(audit, title), sections.map((part) => part(audit))]);
}
