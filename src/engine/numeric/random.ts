import { hash } from './hash.js';

/** What tells one stream of random numbers from another, such as `(seed, 'explore', period)`. */
export type SeedPart = number | string;

/** Seeded random numbers from the sfc32 generator. Not for secrets. */
export class Random {
  private readonly words: Int32Array;

  constructor(...seed: SeedPart[]) {
    const text = JSON.stringify(seed);
    this.words = Int32Array.of(hash(text, 1), hash(text, 2), hash(text, 3), 1);
    for (let i = 0; i < 12; i++) this.uniform();
  }

  /** In (0, 1), so its logarithm is finite. */
  uniform(): number {
    const words = this.words;
    const result = (words[0] + words[1] + words[3]++) | 0;
    words[0] = words[1] ^ (words[1] >>> 9);
    words[1] = words[2] + (words[2] << 3);
    words[2] = ((words[2] << 21) | (words[2] >>> 11)) + result;
    return ((result >>> 0) + 0.5) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  /** From 0 to count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Draws from the `count` probabilities that start at `offset`. */
  category(probabilities: ArrayLike<number>, offset = 0, count = probabilities.length): number {
    let left = this.uniform();
    for (let i = 0; i < count - 1; i++) {
      left -= probabilities[offset + i];
      if (left < 0) return i;
    }
    return count - 1;
  }

  /** `count` of the numbers from 0 to size − 1, each once, in random order. */
  sample(size: number, count = size): Int32Array {
    const order = Int32Array.from({ length: size }, (_, i) => i);
    for (let i = 0; i < count; i++) {
      const other = i + this.integer(size - i);
      const drawn = order[other];
      order[other] = order[i];
      order[i] = drawn;
    }
    return order.subarray(0, count);
  }
}
