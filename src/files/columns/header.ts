import { InputError } from '../../engine/input-error.js';
import { formatCount, LIMITS } from '../limits.js';
import type { ReadSettings } from '../settings.js';
import type { Grid } from '../tables/grid.js';
import { chooseSheet } from '../tables/sheets.js';
import { assignColumns } from './assign.js';
import type { Assignment } from './assign.js';
import { FIELDS } from './roles.js';
import type { Kind } from './roles.js';

export interface Header extends Assignment {
  readonly grid: Grid;
  readonly row: number;
  readonly cells: readonly string[];
  /** Compared element by element; higher is likelier. */
  readonly merit: readonly number[];
}

function filledIn(cells: readonly string[]): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}

/** The best by the first `length` merits, and the earliest among equals. */
function bestOf(headers: readonly Header[], length = Infinity): Header | undefined {
  const lead = (a: Header, b: Header): number =>
    a.merit
      .slice(0, length)
      .map((merit, position) => merit - b.merit[position])
      .find((difference) => difference !== 0) ?? 0;
  return headers.toSorted((a, b) => lead(b, a)).at(0);
}

/**
 * Titles and export details may come first, and may even hold a word such as "Phone". A header
 * has the fields that are needed, is about as wide as the table, and names an id.
 */
function headerOf(grid: Grid, kind: Kind, { mapping }: ReadSettings): Header | undefined {
  const { first, cells: rows } = grid.head;
  const widest = Math.max(...rows.map(filledIn));
  const candidates: Header[] = [];
  for (const [position, cells] of rows.entries()) {
    const filled = filledIn(cells);
    if (filled === 0) continue;
    const assignment = assignColumns(cells.slice(0, LIMITS.columns + 1), kind, mapping);
    const fields = assignment.columns.filter(({ role }) => role in FIELDS[kind]);
    const isBroad = filled > widest / 2;
    const hasId = fields.some(({ role }) => role === 'id');
    const signs = [!assignment.missing, isBroad, hasId];
    const merit = [...signs.map(Number), fields.length, filled];
    candidates.push({ ...assignment, grid, row: first + position, cells, merit });
    if (grid.kind === 'json' || signs.every(Boolean)) break;
  }
  return bestOf(candidates, 3);
}

/** Finds the separator or the sheet, and the row, that make the best header. */
export function findHeader(
  name: string,
  grids: readonly Grid[],
  kind: Kind,
  settings: ReadSettings,
): Header {
  const headers = grids.flatMap((grid) => headerOf(grid, kind, settings) ?? []);
  const isWorkbook = grids.some((grid) => grid.kind === 'sheet');
  const sheet = isWorkbook ? chooseSheet(name, grids, headers, kind, settings) : undefined;
  const header = sheet ?? bestOf(headers);
  if (!header) throw new InputError(`${name} is empty. Export it again, with a header and rows.`);
  if (header.cells.length > LIMITS.columns) {
    throw new InputError(`${name} has over ${formatCount(LIMITS.columns)} columns. Remove some.`);
  }
  return header;
}
