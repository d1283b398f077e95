/**
 * Only `active` people are listed. `unknown` stands for any word that is not one of the others.
 * Someone is `held` while a file leaves it in doubt whether they may be called, and `suspended`
 * while they are missing from a whole register.
 */
export const STATUSES = [
  'active',
  'completed',
  'opted_out',
  'bereaved',
  'deceased',
  'wrong_number',
  'moved',
  'unknown',
  'held',
  'suspended',
] as const;
export type Status = (typeof STATUSES)[number];

/** People with these statuses must never be called. The gravest is last. */
export const STOPS: readonly Status[] = ['opted_out', 'bereaved', 'deceased'];

export interface NumberFeature {
  readonly kind: 'number';
  readonly name: string;
  /** NaN where blank. */
  readonly values: Float64Array;
}

export interface CategoryFeature {
  readonly kind: 'category';
  readonly name: string;
  readonly levels: readonly string[];
  /** Positions in `levels`; −1 where blank. */
  readonly codes: Int32Array;
}

export type Feature = NumberFeature | CategoryFeature;

/** Beneficiaries as columns, each with one value per id. Names and phones never enter the engine. */
export interface People {
  readonly ids: readonly string[];
  readonly features: readonly Feature[];
  /** Everyone is active if absent. */
  readonly status?: readonly Status[];
  /** The period of enrolment; NaN if unknown. */
  readonly enrolled?: Float64Array;
  /** The last period in which the person may be listed; NaN if open-ended. */
  readonly ends?: Float64Array;
  /** No model reads these two. They show whether people were treated alike, or by the group. */
  readonly trialArm?: CategoryFeature;
  readonly worker?: CategoryFeature;
}

export function numberOf(name: string, values: Float64Array): NumberFeature {
  return { kind: 'number', name, values };
}

/** Orders by UTF-16 code unit, which no locale can change. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function byName(features: readonly Feature[]): Feature[] {
  return features.toSorted((a, b) => compareText(a.name, b.name));
}

// `Array.from` and its like go through an iterator, which takes several times as long.

export function pickItems<T>(items: readonly T[], chosen: Int32Array): T[] {
  const picked = new Array<T>(chosen.length);
  for (let i = 0; i < chosen.length; i++) picked[i] = items[chosen[i]];
  return picked;
}

function pickNumbers(values: Float64Array, chosen: Int32Array): Float64Array {
  const picked = new Float64Array(chosen.length);
  for (let i = 0; i < chosen.length; i++) picked[i] = values[chosen[i]];
  return picked;
}

/** A feature's numbers, or its codes. */
export function cellsOf(feature: Feature): Float64Array | Int32Array {
  return feature.kind === 'number' ? feature.values : feature.codes;
}

function pickCodes(feature: CategoryFeature, chosen: Int32Array): CategoryFeature {
  return { ...feature, codes: chosen.map((person) => feature.codes[person]) };
}

/** The values of a feature for the chosen people, in the order given. */
export function pickFeature(feature: Feature, chosen: Int32Array): Feature {
  return feature.kind === 'number'
    ? { ...feature, values: pickNumbers(feature.values, chosen) }
    : pickCodes(feature, chosen);
}

export function pickPeople(people: People, chosen: Int32Array): People {
  const { ids, features, status, enrolled, ends, trialArm, worker } = people;
  return {
    ids: pickItems(ids, chosen),
    features: features.map((feature) => pickFeature(feature, chosen)),
    status: status && pickItems(status, chosen),
    enrolled: enrolled && pickNumbers(enrolled, chosen),
    ends: ends && pickNumbers(ends, chosen),
    trialArm: trialArm && pickCodes(trialArm, chosen),
    worker: worker && pickCodes(worker, chosen),
  };
}
