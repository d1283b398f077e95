import { compareText } from '../cohort/people.js';
import type { CategoryFeature, Feature, NumberFeature } from '../cohort/people.js';
import { bandOf } from '../numeric/cuts.js';

/** No figure is given for fewer people than this, since it could point to one of them. */
export const SMALLEST_GROUP = 10;
export const MOST_GROUPS = 40;
/** A number with no more values than this has a group for each. Others are cut into quarters. */
const FEW_VALUES = 6;
const QUARTILES = [0.25, 0.5, 0.75];
export const NOT_RECORDED = '(not recorded)';
export const SMALL_GROUPS = '(smaller groups)';

/** People split by one feature. */
export interface Grouping {
  readonly by: string;
  readonly names: readonly string[];
  /** Each person's position in `names`. */
  readonly codes: Int32Array;
  /** How many groups were too small to name, and were pooled. */
  readonly suppressed: number;
}

/** A column of text as a feature. '' is blank. */
export function categoryOf(name: string, texts: readonly string[]): CategoryFeature {
  const levels = [...new Set(texts)].filter((text) => text !== '').sort(compareText);
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  const codes = Int32Array.from(texts, (text) => codeOf.get(text) ?? -1);
  return { kind: 'category', name, levels, codes };
}

/** The values at which each band of a number but the first begins. */
export function cutsOf({ values }: NumberFeature): number[] {
  const sorted = values.filter(Number.isFinite).sort();
  const distinct = sorted.filter((value, i) => value !== sorted[i - 1]);
  if (distinct.length <= FEW_VALUES) return [...distinct.subarray(1)];
  const cuts = QUARTILES.map((share) => sorted[Math.floor(share * sorted.length)]);
  return [...new Set(cuts.map((cut) => Math.max(cut, distinct[1])))];
}

function banded(feature: NumberFeature): CategoryFeature {
  const { name, values } = feature;
  const cuts = cutsOf(feature);
  const codes = Int32Array.from(values, (value) => bandOf(value, cuts));
  const levels = Array.from({ length: cuts.length + 1 }, (_, band) => {
    const inBand = values.filter((_, person) => codes[person] === band);
    if (inBand.every((value) => value === inBand[0])) return String(inBand[0]);
    if (band === 0) return `under ${cuts[0]}`;
    return band === cuts.length
      ? `${cuts[band - 1]} and over`
      : `${cuts[band - 1]} to under ${cuts[band]}`;
  });
  return { kind: 'category', name, levels, codes };
}

/** "<20", "20-24", "100+", then words, then blanks. */
export function compareLevels(a: string, b: string): number {
  const amount = (level: string): number => {
    const match = /^(<?)\D?(\d+)/.exec(level);
    return match ? Number(match[2]) - (match[1] ? 0.5 : 0) : Number.MAX_VALUE;
  };
  return (
    +(a === NOT_RECORDED) - +(b === NOT_RECORDED) || amount(a) - amount(b) || compareText(a, b)
  );
}

export function countsOf(codes: ArrayLike<number>, size: number): number[] {
  const counts = new Array<number>(size).fill(0);
  for (let i = 0; i < codes.length; i++) counts[codes[i]]++;
  return counts;
}

/**
 * Groups of 10 people or more. Smaller ones, and those past the largest `most`, are pooled. A pool
 * that is itself too small joins the smallest named group, or subtraction would reveal it.
 */
export function groupingOf(feature: Feature, most = MOST_GROUPS): Grouping {
  const category = feature.kind === 'number' ? banded(feature) : feature;
  const levels = [...category.levels, NOT_RECORDED];
  const levelOf = category.codes.map((code) => (code < 0 ? levels.length - 1 : code));
  const sizes = countsOf(levelOf, levels.length);
  const bySize = [...levels.keys()].filter((k) => sizes[k] > 0).sort((a, b) => sizes[b] - sizes[a]);
  const named = bySize.filter((k, rank) => sizes[k] >= SMALLEST_GROUP && rank < most);

  const suppressed = bySize.length - named.length;
  const pooled = named.reduce((left, k) => left - sizes[k], levelOf.length);
  const host = pooled > 0 && pooled < SMALLEST_GROUP ? named.pop() : undefined;
  named.sort((a, b) => (feature.kind === 'number' ? a - b : compareLevels(levels[a], levels[b])));
  const names = named.map((k) => levels[k]);
  if (pooled > 0)
    names.push(host === undefined ? SMALL_GROUPS : `${levels[host]} + ${SMALL_GROUPS}`);

  const places = new Int32Array(levels.length).fill(named.length);
  named.forEach((k, place) => (places[k] = place));
  return { by: feature.name, names, codes: levelOf.map((k) => places[k]), suppressed };
}

/** The positions that have each code. */
export function membersOf(codes: Int32Array, size: number): Int32Array[] {
  const members = countsOf(codes, size).map((count) => new Int32Array(count));
  const filled = new Int32Array(size);
  codes.forEach((code, position) => (members[code][filled[code]++] = position));
  return members;
}
