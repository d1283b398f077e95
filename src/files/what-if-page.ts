import { scaled } from '../engine/numeric/intervals.js';
import { figure } from '../engine/workflows/audit/words.js';
import type { WhatIf } from '../engine/workflows/what-if.js';
import { levelsOf } from '../engine/workflows/what-if/curve.js';
import { lineChart } from './audit/charts.js';
import { html } from './audit/markup.js';
import { wholePage } from './audit/page.js';
import { bullets, section, shareWithRange, table, withRange } from './audit/parts.js';

const TITLE = 'What if the budget changed? A simulation';

export function whatIfPage(whatIf: WhatIf): string {
  const { verdict, warnings, domain, people, sample, unit, periods, runs, curves } = whatIf;
  const source = domain === null ? "the program's fitted model" : `the made-up ${domain} domain`;
  const budgets = levelsOf(curves[0]).map(({ budget }) => budget);
  const series = curves.map((curve) => {
    const ranges = levelsOf(curve).map(({ engagement }) => scaled(engagement, 100));
    return { name: curve.planner, values: ranges.map(({ estimate }) => estimate), ranges };
  });
  const { usual } = curves[0];
  const against = usual ? `Than with the usual ${figure(usual.budget)}` : 'Than the row above';
  const groups = curves.map((curve) => ({
    heading: curve.planner,
    rows: levelsOf(curve).map(({ budget, engagement, gain, overUsual }, k) => [
      figure(budget),
      shareWithRange(engagement),
      withRange(gain),
      usual ? overUsual && withRange(overUsual) : withRange(curve.points[k].step),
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
      table(['Budget', 'Engagement', 'More people engaged than with no calls', against], groups),
    ),
    warnings.length > 0 && section('Caveats', false, bullets(warnings)),
  ]);
}
