import type { Estimate } from '../../engine/numeric/statistics.js';
import { figure, interval, percent } from '../../engine/workflows/audit/words.js';
import { html } from './markup.js';
import type { Content, Markup } from './markup.js';

/** A table with no more rows than this is kept on one printed page. */
const SHORT_TABLE = 14;
const NO_FIGURE = html`<span class="soft">–</span>`;

export function withRange(value: Estimate | null, factor = 1, digits = 1, sign = ''): Markup {
  if (!value) return html`<span class="soft">too few</span>`;
  const range = interval({ low: factor * value.low, high: factor * value.high }, digits);
  return html`${figure(factor * value.estimate, digits)}${sign}
    <span class="range places-${digits}">(${range})</span>`;
}

export function shareWithRange(share: Estimate | null): Markup {
  return share ? withRange(share, 100, 1, '%') : NO_FIGURE;
}

export function rate(share: number | null, digits = 0): Content {
  return share === null ? NO_FIGURE : percent(share, digits);
}

/** A name from the program's files, in any script. */
export function named(text: string): Markup {
  return html`<bdi>${text}</bdi>`;
}

export function featureName(name: string): Markup {
  return named(capitalised(name.replaceAll('_', ' ')));
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function flag(text: string): Markup {
  return html` <span class="flag">${text}</span>`;
}

export interface RowGroup {
  readonly heading?: Content;
  readonly rows: readonly (readonly Content[])[];
}

function row([name, ...cells]: readonly Content[]): Markup {
  return html`<tr>
    <th scope="row">${name}</th>
    ${cells.map((cell) => html`<td>${cell}</td>`)}
  </tr>`;
}

function body({ heading, rows }: RowGroup, width: number): Markup {
  const title =
    heading &&
    html`<tr class="heading">
      <th scope="rowgroup" colspan="${width}">${heading}</th>
    </tr>`;
  return html`<tbody class="${rows.length <= SHORT_TABLE && 'whole'}">
    ${title}${rows.map(row)}
  </tbody>`;
}

/** The first column names each row, and the others hold figures. */
export function table(columns: readonly Content[], groups: readonly RowGroup[]): Markup {
  return html`<div class="scroll">
    <table>
      <thead>
        <tr>
          ${columns.map((column) => html`<th scope="col">${column}</th>`)}
        </tr>
      </thead>
      ${groups.map((group) => body(group, columns.length))}
    </table>
  </div>`;
}

export function tiles(items: readonly (readonly [value: Content, label: Content])[]): Markup {
  const tile = ([value, label]: readonly Content[]): Markup =>
    html`<div>
      <dt>${label}</dt>
      <dd>${value}</dd>
    </div>`;
  return html`<dl class="tiles">${items.map(tile)}</dl>`;
}

export function bullets(items: readonly Content[]): Markup {
  return html`<ul>
    ${items.map((item) => html`<li>${item}</li>`)}
  </ul>`;
}

/** The heading stays with its first paragraph when printed. */
export function section(title: string, lead: Content, ...content: Content[]): Markup {
  return html`<section>
    <header>
      <h2>${title}</h2>
      ${lead && html`<p>${lead}</p>`}
    </header>
    ${content}
  </section>`;
}
