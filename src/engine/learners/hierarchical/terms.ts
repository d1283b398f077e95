import { emptyFactor } from '../../cohort/encoding.js';
import type { Factor } from '../../cohort/encoding.js';
import { SCORES } from './layout.js';

/** One factor, or the product of two, in one score. It has a weight for each of its slots. */
export interface Term {
  readonly score: number;
  readonly factors: readonly number[];
}

/** Keeps the products that several terms share. */
export class TermInputs {
  private readonly products = new Map<string, Factor>();

  constructor(
    readonly factors: readonly Factor[],
    readonly spellCount: number,
  ) {}

  of(term: Term): Factor {
    if (term.factors.length === 1) return this.factors[term.factors[0]];
    const key = term.factors.join();
    const product = this.products.get(key) ?? this.multiply(term);
    this.products.set(key, product);
    return product;
  }

  private multiply(term: Term): Factor {
    const [a, b] = term.factors.map((position) => this.factors[position]);
    const product = emptyFactor(a.width * b.width, this.spellCount);
    for (let spell = 0; spell < this.spellCount; spell++) {
      product.slot[spell] = a.slot[spell] * b.width + b.slot[spell];
      product.value[spell] = a.value[spell] * b.value[spell];
    }
    return product;
  }
}

function addSingle(score: Float64Array, { slot, value }: Factor, weights: Float64Array): void {
  for (let spell = 0; spell < score.length; spell++) {
    score[spell] += value[spell] * weights[slot[spell]];
  }
}

/** The product is never stored, but is rounded as a stored one would be. */
function addPair(score: Float64Array, a: Factor, b: Factor, weights: Float64Array): void {
  const [{ slot: slotA, value: valueA }, { slot: slotB, value: valueB, width }] = [a, b];
  for (let spell = 0; spell < score.length; spell++) {
    const weight = weights[slotA[spell] * width + slotB[spell]];
    score[spell] += Math.fround(valueA[spell] * valueB[spell]) * weight;
  }
}

/** The features' part of each score, shape [score][spell]. `weights` holds the terms' in turn. */
export function featureScores(
  terms: readonly Term[],
  weights: Float64Array,
  { factors, spellCount }: TermInputs,
): Float64Array[] {
  const scores = Array.from({ length: SCORES }, () => new Float64Array(spellCount));
  let offset = 0;
  for (const term of terms) {
    const a = factors[term.factors[0]];
    const b = term.factors.length > 1 ? factors[term.factors[1]] : undefined;
    const own = weights.subarray(offset, (offset += a.width * (b?.width ?? 1)));
    if (b) addPair(scores[term.score], a, b, own);
    else addSingle(scores[term.score], a, own);
  }
  return scores;
}
