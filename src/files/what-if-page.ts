import { scaled } from '../engine/numeric/intervals.js';
import { figure } from '../engine/workflows/audit/words.js';
import type { WhatIf } from '../engine/workflows/what-if.js';
import { lineChart } from './audit/charts.js';
import { html } from './audit/markup.js';
import { wholePage } from './audit/page.js';
import { bullets, section, shareWithRange, table, withRange } from './audit/parts.js';

const TITLE = 'What if the budget changed? A simulation';

export function whatIfPage(whatIf: WhatIf): string {
  const { verdict, warnings, domain, people, sample, unit, periods, runs, curves } = whatIf;
  const source = domain === null ? "the program's fitted model" : `the made-up ${domain} domain`;
  const budgets = curves[0].points.map(({ budget }) => budget);
  const series = curves.map(({ planner, points }) => {
    const ranges = points.map(({ engagement }) => scaled(engagement, 100));
    return { name: planner, values: ranges.map(({ estimate }) => estimate), ranges };
  });
  const groups = curves.map(({ planner, points }) => ({
    heading: planner,
    rows: points.map(({ budget, engagement, gain, step }) => [
      figure(budget),
      shareWithRange(engagement),
      withRange(gain),
      withRange(step),
    ]),
  }));
  return wholePage(TITLE, [
    html`<header>
        <h1>${TITLE}</h1>
        <p class="soft">
          ${runs} runs of ${periods} ${unit}s on ${source}, with ${figure(sample)} of
          ${figure(people)} people. Nothing here was observed.
        </p>
      </header>
      <section class="verdict"><h2>${verdict}</h2></section>`,
    section(
      'Engagement against budget',
      html`With no calls it is ${shareWithRange(whatIf.withoutCalls)}. Bands and brackets are 95%
      intervals.`,
      lineChart('Simulated engagement, %', budgets.map(String), series, budgets),
      table(
        ['Budget', 'Engagement', 'More people engaged than with no calls', 'Than the row above'],
        groups,
      ),
    ),
    warnings.length > 0 && section('Caveats', false, bullets(warnings)),
  ]);
}
