import { inflateRawSync } from 'node:zlib';
import { isMarked } from '../../files/columns/undeclared.js';
import { BLOCK_SIZE, pack } from './blocks.js';

/** One row's covariates by name, as text. Blank ones are absent. */
export type Covariates = ReadonlyMap<string, string>;

/**
 * One period's covariates for one block of people. They stay text, and are typed when a cohort is
 * built, since a later file may show a column of numbers to be a category.
 */
export class CovariateCells {
  /** A cell for each place in the block; '' where blank. */
  readonly columns = new Map<string, string[]>();

  load(packed: Buffer | null): void {
    if (!packed) return;
    const columns = JSON.parse(inflateRawSync(packed).toString()) as [string, string[]][];
    for (const [name, cells] of columns) this.columns.set(name, cells);
  }

  /** Pairs of a name and its cells, as deflated JSON. Stored data depend on this form. */
  pack(): Buffer | null {
    const filled = [...this.columns].filter(([, cells]) => cells.some(Boolean));
    return filled.length > 0 ? pack([Buffer.from(JSON.stringify(filled))]) : null;
  }

  at(place: number): Covariates | undefined {
    if (this.columns.size === 0) return undefined;
    const row = new Map<string, string>();
    for (const [name, cells] of this.columns) if (cells[place]) row.set(name, cells[place]);
    return row;
  }

  write(place: number, row: Covariates): void {
    for (const [name, text] of row) {
      const cells = this.columns.get(name) ?? new Array<string>(BLOCK_SIZE).fill('');
      this.columns.set(name, cells);
      cells[place] = text;
    }
  }

  clear(place: number): void {
    for (const cells of this.columns.values()) cells[place] = '';
  }
}

/** Without the undeclared, which are no part of what a row says. */
export function declaredIn(row?: Covariates): [string, string][] {
  return row ? [...row].filter(([name]) => !isMarked(name)) : [];
}

export function sameCovariates(a?: Covariates, b?: Covariates): boolean {
  if (!a && !b) return true;
  const cells = declaredIn(a);
  return (
    cells.length === declaredIn(b).length && cells.every(([name, text]) => b?.get(name) === text)
  );
}
