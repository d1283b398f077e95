import { UNKNOWN } from '../../engine/cohort/history.js';
import { BLOCK_SIZE, pack, unpackInto } from './blocks.js';
import { CovariateCells, sameCovariates } from './covariate-cells.js';
import type { Covariates } from './covariate-cells.js';

export interface Cells {
  readonly state: number;
  readonly action: number;
  readonly reached: number;
  readonly propensity: number;
  readonly otherPropensities?: readonly number[];
  readonly covariates?: Covariates;
}

export type Effect = 'added' | 'changed' | 'unchanged';

/** One period's history rows for one block of people. */
export class Slab {
  readonly hasRow = new Uint8Array(BLOCK_SIZE);
  readonly state = new Int8Array(BLOCK_SIZE).fill(UNKNOWN);
  readonly action = new Int8Array(BLOCK_SIZE).fill(UNKNOWN);
  readonly reached = new Int8Array(BLOCK_SIZE).fill(UNKNOWN);
  readonly propensity = new Float64Array(BLOCK_SIZE).fill(NaN);
  /** For actions 2 and up. Most programs have none. */
  otherPropensities: Float64Array[] = [];
  readonly covariates = new CovariateCells();

  static unpack(packed: Buffer, covariates: Buffer | null): Slab {
    const slab = new Slab();
    slab.otherPropensities = unpackInto(slab.columns(), packed);
    slab.covariates.load(covariates);
    return slab;
  }

  pack(): Buffer {
    return pack([...this.columns(), ...this.otherPropensities]);
  }

  at(place: number): Cells {
    return {
      state: this.state[place],
      action: this.action[place],
      reached: this.reached[place],
      propensity: this.propensity[place],
      otherPropensities:
        this.otherPropensities.length > 0
          ? this.otherPropensities.map((chances) => chances[place])
          : undefined,
      covariates: this.covariates.at(place),
    };
  }

  /** Sets the chance of every action from 1 up. Those that are not given had none. */
  setChances(place: number, call: number, others: readonly number[]): void {
    this.propensity[place] = call;
    for (let k = 0; k < Math.max(others.length, this.otherPropensities.length); k++) {
      this.chancesOf(k)[place] = others.at(k) ?? 0;
    }
  }

  /** A blank cell leaves what is there. */
  write(place: number, cells: Cells): Effect {
    const existed = this.hasRow[place] === 1;
    const before = this.at(place);
    this.hasRow[place] = 1;
    if (cells.state !== UNKNOWN) this.state[place] = cells.state;
    if (cells.action !== UNKNOWN) this.action[place] = cells.action;
    if (cells.reached !== UNKNOWN) this.reached[place] = cells.reached;
    if (!Number.isNaN(cells.propensity)) this.propensity[place] = cells.propensity;
    cells.otherPropensities?.forEach((chance, k) => {
      if (!Number.isNaN(chance)) this.chancesOf(k)[place] = chance;
    });
    if (cells.covariates) this.covariates.write(place, cells.covariates);
    if (!existed) return 'added';
    return sameCells(before, this.at(place)) ? 'unchanged' : 'changed';
  }

  /** Lays a later import over this one. */
  cover(later: Slab, onEffect?: (effect: Effect) => void): void {
    for (let place = 0; place < BLOCK_SIZE; place++) {
      if (later.hasRow[place] === 0) continue;
      const effect = this.write(place, later.at(place));
      onEffect?.(effect);
    }
  }

  clear(place: number): void {
    this.hasRow[place] = 0;
    this.state[place] = this.action[place] = this.reached[place] = UNKNOWN;
    this.propensity[place] = NaN;
    for (const chances of this.otherPropensities) chances[place] = NaN;
    this.covariates.clear(place);
  }

  private chancesOf(other: number): Float64Array {
    while (this.otherPropensities.length <= other) {
      this.otherPropensities.push(new Float64Array(BLOCK_SIZE).fill(NaN));
    }
    return this.otherPropensities[other];
  }

  private columns(): ArrayBufferView[] {
    return [this.hasRow, this.state, this.action, this.reached, this.propensity];
  }
}

function within({ otherPropensities: some }: Cells, { otherPropensities: all }: Cells): boolean {
  return some?.every((chance, k) => Object.is(chance, all?.[k] ?? NaN)) ?? true;
}

export function sameCells(a: Cells, b: Cells): boolean {
  return (
    a.state === b.state &&
    a.action === b.action &&
    a.reached === b.reached &&
    Object.is(a.propensity, b.propensity) &&
    within(a, b) &&
    within(b, a) &&
    sameCovariates(a.covariates, b.covariates)
  );
}

export interface PlacedSlab {
  readonly block: number;
  readonly period: number;
  readonly slab: Slab;
}

/** Slabs by block and then period. */
export class Slabs {
  private readonly blocks = new Map<number, Map<number, Slab>>();

  /** Blank if there was none. */
  at(block: number, period: number): Slab {
    return this.blocks.get(block)?.get(period) ?? this.put(block, period, new Slab());
  }

  cover(block: number, period: number, later: Slab): void {
    const earlier = this.blocks.get(block)?.get(period);
    if (earlier) earlier.cover(later);
    else this.put(block, period, later);
  }

  *[Symbol.iterator](): Generator<PlacedSlab> {
    for (const [block, periods] of this.blocks) {
      for (const [period, slab] of periods) yield { block, period, slab };
    }
  }

  private put(block: number, period: number, slab: Slab): Slab {
    this.blocks.set(block, (this.blocks.get(block) ?? new Map<number, Slab>()).set(period, slab));
    return slab;
  }
}
