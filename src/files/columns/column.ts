import type { DateOrder } from '../cells/dates.js';
import type { DecimalMark } from '../cells/numbers.js';
import { levelOf } from '../cells/text.js';
import type { Role } from './roles.js';

export class Column {
  role: Role = 'ignore';
  /** Whether a mapping or a layout gave the role, and not the header's wording. */
  mapped = false;
  /** Why it is left out, or what its values turned out to be. */
  finding?: string;
  /** From a row of units below the header. */
  unit = '';
  /** These two are filled in when a cell first needs them. */
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  /** By level, the text that each of the column's own codes stands for. */
  meanings?: ReadonlyMap<string, string>;

  constructor(
    readonly position: number,
    readonly header: string,
    /** The header as a feature's name. */
    readonly name: string,
  ) {}

  textIn(cells: readonly string[]): string {
    const text = cells[this.position] ?? '';
    return this.meanings?.get(levelOf(text).replace(/[.,]0+$/, '')) ?? text;
  }
}
