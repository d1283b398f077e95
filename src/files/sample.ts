import { InputError } from '../engine/input-error.js';
import { tidy } from './cells/text.js';
import type { Field, Kind, Role } from './columns/roles.js';
import { judge } from './meaning/judge.js';
import type { ReadSettings } from './settings.js';
import type { Source } from './source.js';
import { Table } from './table.js';

export interface ColumnSample {
  readonly header: string;
  /** By the first rows alone: a feature may yet be left out for its later values. */
  readonly role: Role;
  /** False for the period columns of a wide history, which differ from file to file. */
  readonly mappable: boolean;
  /** Some of its first cells, so they may be names and phones. */
  readonly samples: readonly string[];
}

/** What someone needs to see in order to map a file's columns. */
export interface Sample {
  readonly columns: readonly ColumnSample[];
  /** The file needs one of these and has none; empty if it has all that it needs. */
  readonly missing: readonly Field[];
}

const SAMPLES = 5;
const LONGEST_SAMPLE = 80;
const ROWS_JUDGED = 2_000;

/** Works even on a file whose columns are not recognised. */
export async function sampleOf(
  source: Source,
  kind: Kind,
  settings: ReadSettings,
  mayShow: (cells: readonly string[]) => boolean,
): Promise<Sample> {
  const table = await Table.open(source, kind, settings);
  // What it would ask is what the import has already said, and the columns must still be shown.
  await judge(table, ROWS_JUDGED).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  const { wide, missing = [] } = table.header;
  const rows = table.firstRows().filter(mayShow);
  const columns = table.columns
    .filter(({ header }) => header !== '')
    .map(({ header, position, isUndecided, role: found }) => {
      const role = isUndecided && kind === 'beneficiaries' ? 'feature' : found;
      const cells = rows.map((row) => tidy((row.at(position) ?? '').slice(0, LONGEST_SAMPLE)));
      const samples = [...new Set(cells)].filter((cell) => cell !== '').slice(0, SAMPLES);
      return { header, role, mappable: !wide || role === 'id' || role === 'ignore', samples };
    });
  return { columns, missing };
}
