import { excludesZero } from '../../engine/numeric/intervals.js';
import type { Estimate } from '../../engine/numeric/statistics.js';
import { figure } from '../../engine/workflows/audit/words.js';
import { html } from './markup.js';
import type { Content, Markup } from './markup.js';

const PLOT = { width: 720, height: 220, left: 52, right: 36, top: 10, bottom: 26 };
const STRIP = { width: 180, height: 16, margin: 12 };
const TICKS = 4;
const MOST_LABELS = 7;
/** Beyond this many points, a line has no dots. */
const MOST_DOTS = 40;
const STYLES = 5;

export interface Axis {
  readonly ticks: readonly number[];
  readonly digits: number;
  /** From 0 at the first tick to 1 at the last. */
  readonly place: (value: number) => number;
}

/** Round ticks that span some values, and 0. */
export function axisOver(values: readonly number[]): Axis {
  const [least, most] = [
    values.reduce((a, b) => Math.min(a, b), 0),
    values.reduce((a, b) => Math.max(a, b), 0),
  ];
  const rough = (most - least || 1) / TICKS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const steps = Math.max(1, Math.ceil(most / step) - first);
  return {
    ticks: Array.from({ length: steps + 1 }, (_, k) => (first + k) * step),
    digits: Math.max(0, -Math.floor(Math.log10(step))),
    place: (value) => (value / step - first) / steps,
  };
}

const rounded = (value: number): number => Math.round(10 * value) / 10;

function alongStrip({ place }: Axis, value: number): number {
  return rounded(STRIP.margin + place(value) * (STRIP.width - 2 * STRIP.margin));
}

function strip(content: Content): Markup {
  return html`<svg class="strip" viewBox="0 0 ${STRIP.width} ${STRIP.height}" aria-hidden="true">
    ${content}
  </svg>`;
}

/** The scale above a column of `intervalStrip`s. */
export function stripScale(axis: Axis): Markup {
  return strip(
    axis.ticks.map(
      (tick) =>
        html`<text x="${alongStrip(axis, tick)}" y="12">${figure(tick, axis.digits)}</text>`,
    ),
  );
}

/** One row of a forest plot. The dot is hollow where the interval holds 0. */
export function intervalStrip(axis: Axis, value: Estimate | null): Markup {
  const zero = html`<path class="zero" d="M${alongStrip(axis, 0)} -5V21" />`;
  if (!value) return strip(zero);
  const [low, high, centre] = [value.low, value.high, value.estimate].map((at) =>
    alongStrip(axis, at),
  );
  const tone = excludesZero(value) ? (value.low > 0 ? 's0' : 's1') : 's4 hollow';
  return strip(
    html`${zero}<g class="${tone}"
        ><path class="line" d="M${low} 8H${high}" /><circle cx="${centre}" cy="8" r="3.5"
      /></g>`,
  );
}

/** A grey bar over a green one. `most` fills the width. */
export function pairedBars(grey: number, green: number, most: number): Markup {
  const bar = (value: number, y: number, tone: string): Markup =>
    html`<rect class="${tone}" y="${y}" height="6" width="${rounded((72 * value) / most)}" />`;
  return html`<svg class="bars" viewBox="0 0 72 14" aria-hidden="true">
    ${bar(grey, 0, 'pale')}${bar(green, 7, 's0')}
  </svg>`;
}

export interface Series {
  readonly name: string;
  readonly values: readonly number[];
  /** A band around the line. */
  readonly ranges?: readonly Pick<Estimate, 'low' | 'high'>[];
}

interface Frame {
  readonly x: (position: number) => number;
  readonly y: (value: number) => number;
}

function drawSeries({ values, ranges }: Series, k: number, { x, y }: Frame): Markup {
  const points = (some: readonly number[]): string[] =>
    some.map((value, i) => `${x(i)},${y(value)}`);
  const band = ranges && [
    ...points(ranges.map(({ high }) => high)),
    ...points(ranges.map(({ low }) => low)).reverse(),
  ];
  const dots = values.length <= MOST_DOTS ? values : [];
  return html`<g class="s${k % STYLES}">
    ${band && html`<polygon class="band" points="${band.join(' ')}" />`}
    <polyline class="line" points="${points(values).join(' ')}" />
    ${dots.map((value, i) => html`<circle cx="${x(i)}" cy="${y(value)}" r="2.5" />`)}
  </g>`;
}

function legend(series: readonly Series[]): Markup {
  const key = ({ name }: Series, k: number): Markup =>
    html`<span
      ><svg viewBox="0 0 24 8" class="s${k % STYLES}"><path class="line" d="M0 4H24" /></svg
      ><bdi>${name}</bdi></span
    >`;
  return html`<div class="legend">${series.map(key)}</div>`;
}

/**
 * Lines differ in dashes as well as colour, so that they survive a black-and-white printer. The
 * labels are evenly spaced, unless their ascending `places` are given.
 */
export function lineChart(
  title: string,
  labels: readonly string[],
  series: readonly Series[],
  places: readonly number[] = [...labels.keys()],
): Content {
  if (labels.length === 0) return false;
  const axis = axisOver(
    series.flatMap(({ values, ranges = [] }) => [
      ...values,
      ...ranges.flatMap(({ low, high }) => [low, high]),
    ]),
  );
  const { width, height, left, right, top, bottom } = PLOT;
  const span = places[places.length - 1] - places[0];
  const frame: Frame = {
    x: (i) =>
      rounded(left + (width - left - right) * (span > 0 ? (places[i] - places[0]) / span : 0.5)),
    y: (value) => rounded(height - bottom - axis.place(value) * (height - top - bottom)),
  };
  const gridLine = (tick: number): Markup =>
    html`<path
        class="${tick === 0 ? 'zero' : 'grid'}"
        d="M${left} ${frame.y(tick)}H${width - right}"
      />
      <text class="tick" x="${left - 8}" y="${frame.y(tick) + 4}"
        >${figure(tick, axis.digits)}</text
      >`;
  const every = Math.ceil(labels.length / MOST_LABELS);
  return html`<figure>
    <figcaption>${title}</figcaption>
    ${legend(series)}
    <svg class="plot" viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">
      ${axis.ticks.map(gridLine)}
      ${labels.map((label, i) => i % every === 0 && html`<text x="${frame.x(i)}" y="${height - 6}">${label}</text>`)}
      ${series.map((one, k) => drawSeries(one, k, frame))}
    </svg>
  </figure>`;
}
