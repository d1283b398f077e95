import { html } from './markup.js';

export const PAGE_STYLE = html`<style>
  :root {
    --ink: #1b2430;
    --soft: #566270;
    --rule: #d9dee4;
    --wash: #f4f6f8;
    --good: #0b6b5d;
    --bad: #b3401a;
    --doubt: #8a6100;
  }
  * {
    box-sizing: border-box;
    print-color-adjust: exact;
  }
  body {
    max-width: 58rem;
    margin: 0 auto;
    padding: 2.5rem 1.25rem;
    background: #fff;
    color: var(--ink);
    font:
      0.95rem/1.5 system-ui,
      sans-serif;
    overflow-wrap: break-word;
  }
  h1 {
    margin: 0;
    font-size: 1.7rem;
    line-height: 1.2;
  }
  h2 {
    margin: 2.75rem 0 0.5rem;
    padding-top: 0.75rem;
    border-top: 2px solid var(--ink);
    font-size: 1.25rem;
  }
  h3,
  figcaption {
    margin: 1.75rem 0 0.4rem;
    font-size: 1em;
    font-weight: 600;
    break-after: avoid;
  }
  p,
  ul {
    max-width: 46rem;
    margin: 0.5rem 0;
  }
  ul {
    padding-left: 1.2rem;
  }
  li {
    margin: 0.3rem 0;
  }
  .soft,
  .range,
  dt {
    color: var(--soft);
  }
  .range,
  .note {
    font-size: 0.85em;
  }
  .range {
    white-space: nowrap;
  }
  td .range {
    display: inline-block;
    min-width: 5.6em;
    text-align: left;
  }
  td .places-1 {
    min-width: 6.9em;
  }
  td .places-3 {
    min-width: 8.6em;
  }
  a {
    color: inherit;
  }
  .flag {
    padding: 0 0.4em;
    border: 1px solid;
    border-radius: 0.3em;
    color: var(--doubt);
    font-size: 0.8em;
    font-weight: 400;
    white-space: nowrap;
  }
  .verdict {
    margin: 1.5rem 0;
    padding: 1rem 1.25rem;
    border-left: 6px solid var(--doubt);
    background: var(--wash);
  }
  .verdict.helped {
    border-color: var(--good);
  }
  .verdict.harmed {
    border-color: var(--bad);
  }
  .verdict h2 {
    margin: 0;
    padding: 0;
    border: 0;
    font-size: 1.35rem;
    line-height: 1.3;
  }
  .tiles {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr));
    gap: 0.75rem;
    margin: 1rem 0;
  }
  .tiles div {
    display: flex;
    flex-direction: column-reverse;
    justify-content: flex-end;
    padding: 0.6rem 0.8rem;
    border: 1px solid var(--rule);
    border-radius: 0.4rem;
  }
  dd {
    margin: 0;
    font-size: 1.45rem;
    font-weight: 600;
  }
  dd .range {
    font-size: 0.8rem;
    font-weight: 400;
  }
  dt {
    font-size: 0.85em;
    line-height: 1.3;
  }
  .scroll {
    margin: 0.75rem 0;
    overflow-x: auto;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    font-size: 0.9em;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 0.22rem 0.35rem;
    border-bottom: 1px solid var(--rule);
    font-weight: 400;
    text-align: right;
  }
  th:first-child {
    min-width: 6.5rem;
    max-width: 16rem;
    padding-left: 0;
    text-align: left;
  }
  td {
    white-space: nowrap;
  }
  thead th {
    border-color: var(--ink);
    color: var(--soft);
    font-size: 0.92em;
    line-height: 1.25;
    vertical-align: bottom;
  }
  .heading th {
    padding-top: 0.8rem;
    font-weight: 600;
  }
  @page {
    margin: 16mm 14mm;
    @bottom-right {
      content: counter(page) ' / ' counter(pages);
      color: #566270;
      font:
        8pt system-ui,
        sans-serif;
    }
  }
  @media print {
    html {
      font-size: 10pt;
    }
    body {
      max-width: none;
      padding: 0;
    }
    .scroll {
      overflow: visible;
    }
    header,
    figure,
    tr,
    li,
    .whole,
    .tiles,
    .verdict {
      break-inside: avoid;
    }
    header,
    .heading {
      break-after: avoid;
    }
  }
</style>`;
