import type { InputError } from '../engine/input-error.js';
import { assignColumns } from './columns/assign.js';
import type { Column } from './columns/column.js';
import { findHeader } from './columns/header.js';
import type { Header } from './columns/header.js';
import type { Field, Kind, Role } from './columns/roles.js';
import { formatCount, LIMITS } from './limits.js';
import { counted, faultAt, quote, Remarks } from './report.js';
import { formatOf, settingName } from './settings.js';
import type { ReadSettings } from './settings.js';
import type { Source } from './source.js';
import { furnitureOf, isUnitsRow } from './tables/furniture.js';
import { gridsOf } from './tables/grids.js';

/** Rows that are numbered from `first`. One that holds no data is null. */
export interface DataRows {
  readonly first: number;
  readonly cells: readonly (readonly string[] | null)[];
}

const HEADERS_QUOTED = 12;
const LONGEST_HEADING = 100;

/** A source whose header has been found: columns with roles, and the rows of data below them. */
export class Table {
  readonly notes = new Remarks();
  readonly columns: readonly Column[];
  /** The last row of the header, counting a row of units. */
  private readonly top: number;
  /** Up to the last column that has a header. */
  readonly namedWidth: number;
  /** Says why a row is not to be read, if a mapping filters rows. */
  filter?: (cells: readonly string[]) => string | undefined;

  private constructor(
    readonly name: string,
    readonly kind: Kind,
    readonly header: Header,
    readonly settings: ReadSettings,
  ) {
    const { grid, row, columns } = header;
    this.columns = columns;
    this.namedWidth = columns.findLastIndex((column) => column.header !== '') + 1;
    const above = grid.head.cells.slice(0, row - grid.head.first);
    if (above.length > 0)
      this.notes.add(`Skipped ${counted(above.length, 'row')} above the header.`);

    const below = grid.head.cells.at(above.length + 1) ?? [];
    const hasUnits = grid.kind !== 'json' && columns.length > 1 && isUnitsRow(below);
    if (hasUnits) this.notes.add('Skipped, as units.', row + 1);
    const hasLabels = grid.kind !== 'json' && this.namesTheSameFields(below);
    if (hasLabels) this.notes.add('Skipped, as labels.', row + 1);
    this.top = hasUnits || hasLabels ? row + 1 : row;
    const sample = this.firstRows();
    // A title fills one cell, or one merged cell.
    const headings =
      new Set(above.at(-1)?.filter((cell) => cell.trim() !== '')).size > 1
        ? above.at(-1)
        : undefined;
    for (const column of columns) {
      if (column.header === '' && sample.some((cells) => column.textIn(cells).trim() !== '')) {
        this.notes.add(`Column ${column.position + 1} has no header, and was left out.`);
      }
      column.heading = headings?.at(column.position)?.slice(0, LONGEST_HEADING) ?? '';
      if (hasUnits) column.unit = column.textIn(below);
    }
  }

  /** Finds the header, even if it lacks what a reader needs. */
  static async open(source: Source, kind: Kind, given: ReadSettings): Promise<Table> {
    const own = formatOf(given.mapping ?? {});
    const settings = {
      ...given,
      ...own,
      sheetIsShared: given.sheetIsShared && (!own.sheet || own.sheet === given.sheet),
    };
    const header = findHeader(source.name, await gridsOf(source, settings), kind, settings);
    return new Table(source.name, kind, header, settings);
  }

  /** The rows of data that came with the header: up to a hundred. */
  firstRows(): readonly (readonly string[])[] {
    const { first, cells } = this.header.grid.head;
    const rows = cells.slice(this.top + 1 - first);
    return rows.filter((row) => !this.furnitureOf(row) && !this.filter?.(row));
  }

  column(role: Role): Column | undefined {
    return this.columns.find((column) => column.role === role);
  }

  columnsOf(role: Role): Column[] {
    return this.columns.filter((column) => column.role === role);
  }

  format(): string {
    const { grid, layout, wide } = this.header;
    return [grid.format(), layout && `${layout} layout`, wide && 'a column per period']
      .filter(Boolean)
      .join(', ');
  }

  fault(row: number, column: Column | undefined, message: string): InputError {
    return faultAt(this.name, { row, column: column?.header ?? null, message });
  }

  missingColumn(field: Field): InputError {
    // Where a file has no header, these are a person's details.
    const found = this.columns
      .slice(0, this.settings.commandLine ? HEADERS_QUOTED : 0)
      .flatMap(({ header }) => (header && quote(header, this.settings)) || []);
    const among = found.length > 0 ? ` among ${found.join(', ')}` : '';
    const mapping = settingName('mapping', this.settings);
    const events =
      ' If each row is one visit, dose or purchase, read it as a listening log whose mapping has eventThresholds.';
    const message = `There is no "${field}" column${among}. Add it, rename the column that holds it, or name that column in a ${mapping}.${field === 'state' || field === 'seconds' ? events : ''}`;
    return this.fault(this.header.row, undefined, message);
  }

  /** What is wrong with a row's shape. With a cell too many or too few, the rest may have moved. */
  shapeFault(cells: readonly string[]): string | undefined {
    const width = this.columns.length;
    if (cells.length === width) return undefined;
    const spills = cells.length > width && cells.slice(this.namedWidth).join('').trim() !== '';
    if (!spills && cells.length >= this.namedWidth) return undefined;
    const cure = spills
      ? 'Put quotation marks around any cell that holds the separator.'
      : 'Keep the separators of blank cells, and check that the file is complete.';
    return `The row has ${counted(cells.length, 'cell')}, but the header has ${width}. ${cure}`;
  }

  async *rows(): AsyncGenerator<DataRows> {
    const { grid } = this.header;
    for await (const { first, cells: all, characters = Infinity } of grid.rows()) {
      if (first + all.length > LIMITS.rows) {
        const message = `The file has over ${formatCount(LIMITS.rows)} rows. Split it.`;
        throw this.fault(LIMITS.rows, undefined, message);
      }
      const start = Math.max(0, this.top + 1 - first);
      const cells: (readonly string[] | null)[] = all.slice(start);
      for (let i = start; i < all.length; i++) {
        if (characters > LIMITS.cellLength) this.checkLengths(all[i], first + i);
        const skipped = this.furnitureOf(all[i]) ?? this.filter?.(all[i]);
        if (skipped === undefined) continue;
        cells[i - start] = null;
        if (skipped !== 'empty') this.notes.add(`Skipped, as ${skipped}.`, first + i);
      }
      yield { first: first + start, cells };
    }
  }

  /** Visits the rows whose cells are in their places, up to some number of them. */
  async survey(
    visit: (cells: readonly string[], row: number) => void,
    most = Infinity,
  ): Promise<void> {
    let visited = 0;
    for await (const { first, cells } of this.rows()) {
      for (let i = 0; i < cells.length; i++) {
        const row = cells[i];
        if (row && visited++ === most) return;
        if (row && !this.shapeFault(row)) visit(row, first + i);
      }
    }
  }

  private furnitureOf(cells: readonly string[]): string | undefined {
    if (this.header.grid.kind !== 'json') return furnitureOf(cells, this.header.cells);
    return cells.length === 0 ? 'empty' : undefined;
  }

  /** Survey tools put each column's label under its name. */
  private namesTheSameFields(cells: readonly string[]): boolean {
    if (this.header.wide || this.furnitureOf(cells)) return false;
    const { columns } = assignColumns(cells.slice(0, this.columns.length), this.kind);
    const same = columns.filter(
      ({ role, position }) => role !== 'ignore' && role === this.columns[position].role,
    );
    return same.length > 1 && same.some(({ role }) => role === 'id' || role === 'phone');
  }

  private checkLengths(cells: readonly string[], row: number): void {
    for (let position = 0; position < cells.length; position++) {
      if (cells[position].length <= LIMITS.cellLength) continue;
      const message = `The cell has over ${formatCount(LIMITS.cellLength)} characters. Shorten it.`;
      throw this.fault(row, this.columns.at(position), message);
    }
  }
}
