import type { Random } from '../numeric/random.js';
import type { Experience } from './environment.js';

/** The latest steps, to be learned from again. They are kept as given, and must not be changed. */
export class ReplayStore<Step extends Experience = Experience> {
  private readonly steps: Step[] = [];
  private oldest = 0;

  constructor(private readonly capacity = Infinity) {}

  get size(): number {
    return this.steps.length;
  }

  /** Once the store is full, a new step takes the place of the oldest. */
  add(step: Step): void {
    if (this.size < this.capacity) {
      this.steps.push(step);
    } else {
      this.steps[this.oldest] = step;
      this.oldest = (this.oldest + 1) % this.capacity;
    }
  }

  /** Evenly, with replacement. An empty store gives none. */
  sample(count: number, random: Random): Step[] {
    const length = this.size > 0 ? count : 0;
    return Array.from({ length }, () => this.steps[random.integer(this.size)]);
  }

  /** Without end, in shuffled passes, so that no step of a log counts for more than another. */
  *passes(random: Random): Generator<Step, never> {
    if (this.size === 0) throw new Error('An empty store has nothing to replay.');
    for (;;) for (const k of random.sample(this.size)) yield this.steps[k];
  }

  /** Oldest first, for a method that learns from sequences or from all of a log. */
  inOrder(): Step[] {
    return [...this.steps.slice(this.oldest), ...this.steps.slice(0, this.oldest)];
  }
}
