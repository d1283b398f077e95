import { InputError } from '../engine/input-error.js';
import type { Confidence, Role } from './columns/roles.js';
import { formatCount } from './limits.js';

export interface BadRow {
  /** As a spreadsheet numbers it. */
  readonly row: number;
  /** The header; null if the fault is the whole row's. */
  readonly column: string | null;
  /** The cause and the cure, with no name or phone. */
  readonly message: string;
  /** The row as written, so it may hold names and phones. */
  readonly cells: readonly string[];
}

export interface ColumnSummary {
  readonly header: string;
  readonly role: Role;
  /** In plain words, such as "date, day first" or "category, 4 levels". */
  readonly type: string;
  readonly confidence: Confidence;
  /** Why it has that role. */
  readonly reason: string;
}

/** What a reader understood. It holds no name or phone. */
export interface Summary {
  readonly file: string;
  readonly format: string;
  /** Good rows. */
  readonly rows: number;
  readonly badRows: number;
  readonly people: number;
  readonly periods?: { readonly first: string; readonly last: string; readonly count: number };
  /** In the file's order, so that they line up with a bad row's cells. */
  readonly columns: readonly ColumnSummary[];
  /** What was left out or folded, as a matter of course. */
  readonly notes: readonly string[];
  /** What the user should check. */
  readonly warnings: readonly string[];
}

const PHONE_LIKE =
  /(?:\p{Nd}[ ()-]{0,2}){9}|\p{Nd}{3}\.\p{Nd}{3}\.\p{Nd}{3}|\+(?:\p{Nd}[ ().-]{0,2}){7}/u;
const DATED = /^\d{4}-\d\d-\d\d\b|^\d\d-\d\d-\d{4}\b/;
const LONGEST_QUOTE = 40;
const ROWS_NAMED = 5;

/** A cell's text in quotes, unless it might identify someone to the message's reader. */
export function quote(
  text: string,
  { commandLine }: { commandLine?: boolean },
): string | undefined {
  if (text.length > LONGEST_QUOTE) return undefined;
  if (PHONE_LIKE.test(text.replace(DATED, ''))) return undefined;
  return commandLine || !/\p{L}{2}/u.test(text) ? JSON.stringify(text) : undefined;
}

export function faultAt(file: string, { row, column, message }: Omit<BadRow, 'cells'>): InputError {
  const place = column === null ? '' : `, column ${JSON.stringify(column)}`;
  return new InputError(`${file}, row ${row}${place}: ${message}`);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** Things worth saying, each once, with the first few rows that they concern. */
export class Remarks {
  private readonly remarks = new Map<string, { count: number; last: number; rows: number[] }>();

  add(text: string, row?: number): void {
    const remark = this.remarks.get(text) ?? { count: 0, last: 0, rows: [] };
    this.remarks.set(text, remark);
    // A row may be read again after a look ahead.
    if (row === undefined || row <= remark.last) return;
    remark.last = row;
    if (remark.count++ < ROWS_NAMED) remark.rows.push(row);
  }

  list(): string[] {
    return Array.from(this.remarks, ([text, { count, rows }]) => {
      if (count === 0) return text;
      const more = count > rows.length ? ` and ${formatCount(count - rows.length)} more` : '';
      return `${count === 1 ? 'Row' : 'Rows'} ${rows.join(', ')}${more}: ${text}`;
    });
  }
}

/** The summary as lines for a terminal, without its warnings. */
export function describeSummary(summary: Summary): string[] {
  const { file, format, rows, people, periods, columns, notes } = summary;
  const counts = [counted(rows, 'row'), counted(people, 'person', 'people')];
  if (periods) {
    counts.push(`${counted(periods.count, 'period')} from ${periods.first} to ${periods.last}`);
  }
  const headersByType = new Map<string, string[]>();
  for (const { header, type: given } of columns.filter(({ header }) => header !== '')) {
    const type = given === header ? 'as named' : given;
    headersByType.set(type, [...(headersByType.get(type) ?? []), header]);
  }
  return [
    `Read ${file} (${format}): ${counts.join(', ')}.`,
    ...Array.from(headersByType, ([type, headers]) => `  ${headers.join(', ')}: ${type}`),
    ...notes.map((note) => `  ${note}`),
  ];
}

export function shortened(text: string, longest: number): string {
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}
