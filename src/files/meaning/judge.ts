import type { Column } from '../columns/column.js';
import { isFeatureRole, missingFrom } from '../columns/roles.js';
import type { Role } from '../columns/roles.js';
import { RepeatedTexts } from '../features/tally.js';
import type { Table } from '../table.js';
import { judgeFeatures } from './features.js';
import type { FeatureColumn } from './features.js';
import type { PhoneIds } from './phone-ids.js';
import { obeyRequests } from './requests.js';
import { judgeLog } from './results.js';
import { settleRivals } from './rivals.js';
import { judgeLoggedStops, judgeStops, mayHoldStops } from './stops.js';
import type { StopColumn } from './stops.js';
import { judgeYear } from './years.js';

/** What a reader needs beyond each column's role. */
export interface Meaning {
  readonly stops: readonly StopColumn[];
  readonly features: readonly FeatureColumn[];
}

/** Enough rows to tell rivals apart, and the results of calls from other words. */
const FIRST_ROWS = 2_000;
/** Nearly all different, so that to count their values would cost much and tell nothing. */
const UNTALLIED: readonly Role[] = ['name', 'given_name', 'family_name', 'phone'];

async function firstRowsOf(table: Table): Promise<(readonly string[])[]> {
  const rows: (readonly string[])[] = [];
  await table.survey((cells) => rows.push(cells), FIRST_ROWS);
  return rows;
}

/** A register is read through once beforehand, so that nothing is stored of a column left out. */
async function judgeRegister(table: Table, most: number, phoneIds?: PhoneIds): Promise<Meaning> {
  const columns = table.columns.filter(
    (column) =>
      !UNTALLIED.includes(column.role) && (mayHoldStops(column) || isFeatureRole(column.role)),
  );
  const texts = columns.map(() => new RepeatedTexts());
  // A stop column is judged by its own words, and not by the statuses that a mapping gives them.
  const textIn = (column: Column, cells: readonly string[]): string =>
    column.role === 'stop' ? (cells[column.position] ?? '') : column.textIn(cells);
  const [id, phone] = [table.column('id'), table.column('phone')];
  if (columns.length > 0 || (id && phoneIds)) {
    await table.survey((cells) => {
      if (id) phoneIds?.see(id.textIn(cells), phone?.textIn(cells) ?? null);
      for (let i = 0; i < columns.length; i++) texts[i].add(textIn(columns[i], cells));
    }, most);
  }
  const byColumn = new Map(columns.map((column, i) => [column, texts[i].close()]));
  const stops = judgeStops(table, byColumn);
  return { stops, features: judgeFeatures(table, byColumn) };
}

/**
 * The stage between reading a file and using it. It gives each column a role, a confidence and a
 * reason, or throws a question. A register is judged by its `most` first rows, if that is given,
 * and its ids are shown to `phoneIds`.
 */
export async function judge(table: Table, most = Infinity, phoneIds?: PhoneIds): Promise<Meaning> {
  const { kind, header, settings } = table;
  const isLog = kind === 'listening' || kind === 'calls';
  obeyRequests(table);
  const rows = isLog || header.rivals.size > 0 ? await firstRowsOf(table) : [];
  await settleRivals(table, rows);
  if (isLog) judgeLog(table, rows);
  if (kind === 'history') judgeYear(table);
  const missing = missingFrom(table.columns, kind, header.wide, settings.mapping);
  if (missing) throw table.missingColumn(missing[0]);
  return kind === 'beneficiaries'
    ? judgeRegister(table, most, phoneIds)
    : { stops: judgeLoggedStops(table), features: [] };
}
