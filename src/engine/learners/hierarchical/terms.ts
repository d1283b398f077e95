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
    readonly peopleCount: number,
  ) {}

  of(term: Term): Factor {
    if (term.factors.length === 1) return this.factors[term.factors[0]];
    const key = term.factors.join();
    const product = this.products.get(key) ?? this.multiply(term);
    this.products.set(key, product);
    return product;
  }

  multiply(term: Term): Factor {
    const [a, b] = term.factors.map((position) => this.factors[position]);
    if (term.factors.length === 1) return a;
    const product = emptyFactor(a.width * b.width, this.peopleCount);
    for (let person = 0; person < this.peopleCount; person++) {
      product.slot[person] = a.slot[person] * b.width + b.slot[person];
      product.value[person] = a.value[person] * b.value[person];
    }
    return product;
  }
}

/** The features' part of each score, shape [score][person]. `weights` holds the terms' in turn. */
export function featureScores(
  terms: readonly Term[],
  weights: Float64Array,
  inputOf: (term: Term) => Factor,
  peopleCount: number,
): Float64Array[] {
  const scores = Array.from({ length: SCORES }, () => new Float64Array(peopleCount));
  let offset = 0;
  for (const term of terms) {
    const { width, slot, value } = inputOf(term);
    const score = scores[term.score];
    for (let person = 0; person < peopleCount; person++) {
      score[person] += value[person] * weights[offset + slot[person]];
    }
    offset += width;
  }
  return scores;
}
