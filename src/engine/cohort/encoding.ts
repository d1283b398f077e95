import { mean, standardDeviation } from '../numeric/statistics.js';
import type { Spells } from './covariates.js';
import { compareText } from './people.js';
import type { CategoryFeature, Feature, People } from './people.js';

/** Rarer levels teach nothing, and could identify someone in a saved model. */
const MIN_LEVEL_COUNT = 3;
const MAX_LEVELS = 60;
/** Standard deviations beyond which a number, such as an age typed as 999, is held back. */
const CLIP = 4;

export interface Scale {
  readonly mean: number;
  readonly spread: number;
}

export type ColumnEncoding = { readonly name: string; readonly blanks: boolean } & (
  | ({ readonly kind: 'number' } & Scale)
  | { readonly kind: 'category'; readonly levels: readonly string[] }
);

/** Fitted once and saved with a model, so that a person's inputs never depend on anyone else's. */
export type Encoding = readonly ColumnEncoding[];

/**
 * A feature as `width` inputs, of which at most one is not 0 for each person: the one at `slot`,
 * which holds `value`. A level that was never seen has value 0, and so adds nothing to a score.
 */
export interface Factor {
  readonly width: number;
  readonly slot: Uint16Array;
  readonly value: Float32Array;
}

export function emptyFactor(width: number, count: number): Factor {
  return { width, slot: new Uint16Array(count), value: new Float32Array(count) };
}

/** Undefined if the known values do not vary. */
export function fitScale(values: Float64Array): Scale | undefined {
  const known = values.filter(Number.isFinite);
  const spread = standardDeviation(known);
  const varies = known.some((value) => value !== known[0]) && spread > 0 && spread < Infinity;
  return varies ? { mean: mean(known), spread } : undefined;
}

/** 0 for a blank. */
export function standardise(value: number, scale: Scale): number {
  if (Number.isNaN(value)) return 0;
  return Math.max(-CLIP, Math.min(CLIP, (value - scale.mean) / scale.spread));
}

/** `person` says whose each code is, where someone may have several. They then count once. */
function commonLevels({ levels, codes }: CategoryFeature, person?: Int32Array): string[] {
  const counts = new Int32Array(levels.length);
  const holders = new Int32Array(levels.length);
  const lastHolder = new Int32Array(levels.length).fill(-1);
  codes.forEach((code, i) => {
    if (code < 0) return;
    const holder = person ? person[i] : i;
    counts[code]++;
    if (lastHolder[code] !== holder) holders[code]++;
    lastHolder[code] = holder;
  });
  return [...levels.keys()]
    .filter((code) => holders[code] >= MIN_LEVEL_COUNT && counts[code] < codes.length)
    .sort((a, b) => counts[b] - counts[a] || compareText(levels[a], levels[b]))
    .slice(0, MAX_LEVELS)
    .map((code) => levels[code]);
}

function fitColumn(feature: Feature, person?: Int32Array): ColumnEncoding | undefined {
  const { name } = feature;
  if (feature.kind === 'category') {
    const levels = commonLevels(feature, person);
    if (levels.length === 0) return undefined;
    return { kind: 'category', name, levels, blanks: feature.codes.includes(-1) };
  }
  const blanks = feature.values.includes(NaN);
  const only = feature.values.find(Number.isFinite);
  // A column of ones and blanks does not vary, yet it tells people apart.
  const mark = blanks && only !== undefined ? { mean: only, spread: 1 } : undefined;
  const scale = fitScale(feature.values) ?? mark;
  return scale && { kind: 'number', name, blanks, ...scale };
}

/** Leaves out the features that tell nobody apart. */
export function fitEncoding({ features, person }: Omit<Spells, 'at'>): Encoding {
  return features
    .map((feature) => fitColumn(feature, person))
    .filter((column) => column !== undefined);
}

export function columnWidth(column: ColumnEncoding): number {
  return (column.kind === 'number' ? 1 : column.levels.length) + (column.blanks ? 1 : 0);
}

function encodeColumn(column: ColumnEncoding, { ids, features }: People): Factor {
  const feature = features.find(({ name }) => name === column.name);
  const factor = emptyFactor(columnWidth(column), ids.length);
  const put = (person: number, slot: number, value: number): void => {
    factor.slot[person] = slot;
    factor.value[person] = value;
  };
  const putBlank = (person: number): void => {
    if (column.blanks) put(person, factor.width - 1, 1);
  };

  if (column.kind === 'number' && feature?.kind === 'number') {
    feature.values.forEach((value, person) => {
      if (Number.isNaN(value)) putBlank(person);
      else put(person, 0, standardise(value, column));
    });
  } else if (column.kind === 'category' && feature?.kind === 'category') {
    const slots = feature.levels.map((level) => column.levels.indexOf(level));
    feature.codes.forEach((code, person) => {
      if (code < 0) putBlank(person);
      else if (slots[code] >= 0) put(person, slots[code], 1);
    });
  } else {
    throw new Error(`The people have no ${column.kind} named ${column.name}.`);
  }
  return factor;
}

export function encode(encoding: Encoding, people: People): Factor[] {
  return encoding.map((column) => encodeColumn(column, people));
}
