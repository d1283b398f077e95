import type { NumberedRows } from '../../files/cohort/rows.js';
import { BLOCK_SIZE, blockOf, placeOf } from '../history/blocks.js';
import type { Span } from '../history/blocks.js';
import type { Covariates } from '../history/covariate-cells.js';
import { sameCells, Slabs } from '../history/slab.js';
import type { Cells } from '../history/slab.js';

export type OnConflict = (row: number, otherRow: number) => void;

/** A file's rows, whose `person` is a number in the program, sorted into blocks. */
export class HistoryLayer {
  readonly periods: readonly number[];
  private readonly start: Int32Array;
  private readonly order: Int32Array;

  constructor(
    private readonly rows: NumberedRows,
    blockCount: number,
  ) {
    this.periods = [...new Set(rows.period)];
    this.start = new Int32Array(blockCount + 1);
    for (const person of rows.person) this.start[blockOf(person) + 1]++;
    for (let block = 0; block < blockCount; block++) this.start[block + 1] += this.start[block];
    this.order = new Int32Array(rows.person.length);
    const next = this.start.slice();
    rows.person.forEach((person, i) => (this.order[next[blockOf(person)]++] = i));
  }

  /** Rows that disagree about one person and period are all left out: neither can be trusted. */
  slabs({ from, to }: Span, onConflict: OnConflict): Slabs {
    const { rows } = this;
    const slabs = new Slabs();
    const firstAt = new Map<number, number>();
    const disputed = new Set<number>();
    const spanned = (to - from) * BLOCK_SIZE;
    const startOf = (block: number): number => this.start.at(block) ?? this.order.length;
    for (const i of this.order.subarray(startOf(from), startOf(to))) {
      const person = rows.person[i];
      const key = rows.period[i] * spanned + person - from * BLOCK_SIZE;
      const first = firstAt.get(key);
      const slab = slabs.at(blockOf(person), rows.period[i]);
      if (first === undefined) {
        firstAt.set(key, i);
        slab.write(placeOf(person), this.cells(i));
      } else if (!sameCells(this.cells(first), this.cells(i))) {
        if (!disputed.has(key)) onConflict(rows.row[first], rows.row[i]);
        onConflict(rows.row[i], rows.row[first]);
        disputed.add(key);
        slab.clear(placeOf(person));
      }
    }
    return slabs;
  }

  private cells(i: number): Cells {
    const { state, action, reached, propensity, otherPropensities } = this.rows;
    return {
      state: state[i],
      action: action[i],
      reached: reached[i],
      propensity: propensity[i],
      otherPropensities: otherPropensities?.map((chances) => chances[i]),
      covariates: this.covariates(i),
    };
  }

  private covariates(i: number): Covariates | undefined {
    const cells = this.rows.covariateTexts?.map(
      ({ name, values, positions }) => [name, values[positions[i]] ?? ''] as const,
    );
    return cells && new Map(cells.filter(([, text]) => text !== ''));
  }
}
