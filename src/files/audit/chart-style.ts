import { html } from './markup.js';

export const CHART_STYLE = html`<style>
  .bars {
    display: block;
    width: 4.5rem;
  }
  .bars rect {
    fill: currentColor;
  }
  figure {
    margin: 0;
  }
  svg text {
    fill: var(--soft);
    font-size: 11px;
    text-anchor: middle;
  }
  svg .tick {
    text-anchor: end;
  }
  .plot {
    display: block;
    width: 100%;
  }
  .strip {
    display: block;
    width: 11rem;
    margin-left: auto;
    overflow: visible;
  }
  .legend {
    display: flex;
    flex-wrap: wrap;
    gap: 0 1.25rem;
    font-size: 0.85em;
  }
  .legend svg {
    width: 1.5rem;
    margin-right: 0.4rem;
  }
  .grid {
    stroke: var(--rule);
  }
  .zero {
    stroke: var(--soft);
  }
  .line {
    fill: none;
    stroke: currentColor;
    stroke-width: 2;
    stroke-linejoin: round;
  }
  .band {
    fill: currentColor;
    opacity: 0.13;
  }
  circle {
    fill: currentColor;
  }
  .hollow circle {
    fill: #fff;
    stroke: currentColor;
    stroke-width: 1.5;
  }
  .pale {
    color: #b4bcc6;
  }
  .s0 {
    color: var(--good);
  }
  .s1 {
    color: var(--bad);
    stroke-dasharray: 6 3;
  }
  .s2 {
    color: #2a56a8;
    stroke-dasharray: 2 3;
  }
  .s3 {
    color: #7a3f9d;
    stroke-dasharray: 9 3 2 3;
  }
  .s4 {
    color: var(--soft);
  }
  .strip g {
    stroke-dasharray: none;
  }
  @media (max-width: 36rem) {
    .plot text {
      font-size: 18px;
    }
  }
</style>`;
