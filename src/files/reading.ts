import { InputError } from '../engine/input-error.js';
import { Ambiguity, CellError } from './cells/errors.js';
import type { PeriodStyle } from './cells/periods.js';
import { keyOf } from './cells/text.js';
import { Zone } from './cells/zone.js';
import type { Column } from './columns/column.js';
import { isFeatureRole } from './columns/roles.js';
import type { Field } from './columns/roles.js';
import { Conventions } from './conventions.js';
import type { Doubt } from './conventions.js';
import { formatCount, LIMITS } from './limits.js';
import { Holds } from './meaning/holds.js';
import type { Meaning } from './meaning/judge.js';
import { memoryOf } from './meaning/memory.js';
import { faultAt, quote, Remarks } from './report.js';
import type { BadRow, ColumnSummary, Summary } from './report.js';
import { settingName } from './settings.js';
import type { ReadSettings, RememberedColumn } from './settings.js';
import type { DataRows, Table } from './table.js';
import type { ColumnWarning } from './tables/grid.js';

/** Returns null for a blank, and throws a CellError for a bad cell. */
export type CellParser<T> = (text: string, column: Column) => T | null;

export type Emit<Item> = (record: Item) => void;

const BATCH_RECORDS = 2_000;
const PRIVATE_ROLES = new Set(['name', 'given_name', 'family_name', 'phone', 'from', 'worker']);

function summarise(column: Column, holding: ReadonlySet<string>): ColumnSummary {
  const { header, role, finding, dateOrder, decimal, calendar } = column;
  const isDated = /time|date|period|_on$|^play_/.test(role);
  const plainly =
    role === 'stop' && column.confidence === 'doubtful' ? `may be a stop: ${column.reason}` : role;
  const type = [
    finding ?? (role === 'ignore' ? 'left out' : plainly),
    isDated && dateOrder,
    isDated && calendar?.name,
    (role === 'seconds' || finding?.startsWith('number')) && decimal && `decimal ${decimal}`,
  ];
  const reason = column.reason || 'nothing here is read from it';
  const doubt = holding.has(header) &&
    column.confidence !== 'doubtful' && {
      confidence: 'doubtful' as const,
      reason: `${reason}, but some of its cells suggest a stop`,
    };
  return {
    header,
    role,
    type: type.filter(Boolean).join(', '),
    confidence: column.confidence,
    reason,
    ...doubt,
  };
}

/** One pass over a table, which turns each good row into records and reports each bad one. */
export abstract class Reading<Item> {
  readonly name: string;
  readonly headers: readonly string[];
  readonly notes: Remarks;
  readonly warnings = new Remarks();
  readonly holds: Holds;
  protected readonly settings: ReadSettings;
  protected readonly zone: Zone;
  /** The row being read. */
  protected row = 0;
  protected cells: readonly string[] = [];

  private readonly conventions: Conventions;
  private readonly faults: BadRow[] = [];
  private doubt?: Doubt;
  private goodRows = 0;
  private badRows = 0;
  private lastRejected = -1;

  constructor(
    protected readonly table: Table,
    protected readonly meaning: Meaning,
  ) {
    this.holds = new Holds(table.settings);
    this.name = table.name;
    this.headers = table.columns.map(({ header }) => header);
    this.notes = table.notes;
    this.settings = table.settings;
    this.zone = new Zone(table.settings.timeZone);
    this.conventions = new Conventions(table);
  }

  /** Reads the current row. It must change nothing unless the row proves `sound`. */
  protected abstract parseRow(emit: Emit<Item>): void;

  protected abstract coverage(): Pick<Summary, 'people' | 'periods'>;

  /** Adds the remarks that need the whole file. */
  protected abstract finish(): void;

  /** Sees a row that is left out, which may yet say that someone must not be called. */
  protected salvage?(): void;

  has(field: Field): boolean {
    return this.table.column(field) !== undefined;
  }

  isOnSheet(name: string): boolean {
    const { kind, label } = this.table.header.grid;
    return kind === 'sheet' && keyOf(label) === keyOf(name);
  }

  /** For a caller that must wait on each batch, as on a database. */
  async *batches(): AsyncGenerator<Item[]> {
    const records: Item[] = [];
    for await (const rows of this.table.rows()) {
      await this.parseAll(rows, (record) => records.push(record));
      if (records.length >= BATCH_RECORDS) yield records.splice(0);
    }
    if (records.length > 0) yield records;
    this.conclude();
  }

  /** Quicker than `batches`, as no record need outlive its call. */
  async each(emit: Emit<Item>): Promise<void> {
    for await (const rows of this.table.rows()) await this.parseAll(rows, emit);
    this.conclude();
  }

  /** Reports a fault that the caller found in a row that it was given. */
  reject(row: number, field: Field, message: string): void {
    if (row !== this.lastRejected) {
      this.goodRows--;
      this.badRows++;
    }
    this.lastRejected = row;
    const named = this.table.header.wide && field !== 'id' ? undefined : this.table.column(field);
    this.report({ row, column: named?.header ?? null, message, cells: [] });
  }

  /** Complete once every row has been read. */
  summary(): Summary {
    const holding = new Set(this.holds.list().map(({ header }) => header));
    const warnings = new Remarks();
    this.holds.warn(warnings);
    return {
      file: this.name,
      format: this.table.format(),
      rows: this.goodRows,
      badRows: this.badRows,
      ...this.coverage(),
      columns: this.table.columns
        .slice(0, this.table.namedWidth)
        .map((column) => summarise(column, holding)),
      notes: this.notes.list(),
      warnings: [...warnings.list(), ...this.warnings.list()],
    };
  }

  /** The offsets that its times came with, in minutes. */
  offsets(): number[] {
    return [...this.zone.written];
  }

  /** What a program should keep in mind of these columns, for its later files. */
  memory(): RememberedColumn[] {
    return memoryOf(this.table);
  }

  /** Holds someone if the current row suggests a stop. */
  protected noteStops(id: string): void {
    for (const stop of this.meaning.stops) {
      const sign = stop.signIn(this.cells);
      if (!sign?.doubt) continue;
      this.holds.add({
        id,
        row: this.row,
        header: stop.column.header,
        suspected: sign.status,
        ...sign.doubt,
      });
    }
  }

  protected styleOf({ dateOrder, calendar, weekNumbers }: Column): PeriodStyle {
    const { periods, weekStart } = this.settings;
    return { dateOrder, calendar, weekNumbers, periods, weekStart };
  }

  protected sound(): boolean {
    return this.faults.length === 0 && !this.doubt;
  }

  /** A cell's value; null if it is blank or bad, or if there is no such column. */
  protected read<T>(column: Column | undefined, parse: CellParser<T>): T | null {
    if (!column) return null;
    const text = column.textIn(this.cells);
    try {
      return parse(text, column);
    } catch (error) {
      if (error instanceof Ambiguity) {
        this.doubt ??= { setting: error.setting, column, row: this.row, text };
      } else if (error instanceof CellError) {
        this.fail(column, `${this.subject(column)} ${error.message}`);
      } else throw error;
      return null;
    }
  }

  /** As `read`, but a blank is a fault. */
  protected need<T>(column: Column | undefined, parse: CellParser<T>): T | null {
    const faults = this.faults.length;
    const value = this.read(column, parse);
    if (value === null && this.faults.length === faults) {
      this.fail(column, 'The cell is blank. Fill it in, or remove the row.');
    }
    return value;
  }

  /** What a message may call a cell of the current row. */
  protected subject(column: Column): string {
    const text = column.textIn(this.cells).trim();
    return (PRIVATE_ROLES.has(column.role) ? undefined : quote(text, this.settings)) ?? 'The value';
  }

  protected fail(column: Column | undefined, message: string): void {
    this.faults.push({ row: this.row, column: column?.header ?? null, message, cells: this.cells });
  }

  protected checkPeople(count: number): void {
    if (count <= LIMITS.people) return;
    const message = `The file has over ${formatCount(LIMITS.people)} people. Split the program.`;
    throw this.table.fault(this.row, undefined, message);
  }

  private conclude(): void {
    if (this.goodRows + this.badRows === 0) {
      if (this.table.filter) {
        throw new InputError(
          `${this.name} has no row that the mapping lets through. Check its "only" and "except".`,
        );
      }
      throw new InputError(`${this.name} is empty below its header. Export it again, with rows.`);
    }
    for (const warning of this.table.header.grid.warnings ?? []) this.remarkOn(warning);
    this.finish();
  }

  private remarkOn({ position, text, needsAnswer }: ColumnWarning): void {
    const column = this.table.columns.at(position);
    if (!column || column.role === 'ignore' || column.role === 'after') return;
    const remark = `${JSON.stringify(column.header)} ${text}`;
    // A wrong feature blurs a model, but a wrong date or status calls the wrong person.
    if (needsAnswer && !isFeatureRole(column.role) && !this.settings.asWritten) {
      const insist = `set ${settingName('asWritten', this.settings)}`;
      throw new InputError(`${this.name}: ${remark} To read the cells as they stand, ${insist}.`);
    }
    this.warnings.add(remark);
  }

  private async parseAll(rows: DataRows, emit: Emit<Item>): Promise<void> {
    let next = this.parseRows(rows, 0, emit);
    while (this.doubt) {
      await this.conventions.settle(this.doubt);
      this.doubt = undefined;
      next = this.parseRows(rows, next, emit);
    }
  }

  /** Returns the position of the row at which a doubt stopped it. */
  private parseRows({ first, cells }: DataRows, from: number, emit: Emit<Item>): number {
    for (let position = from; position < cells.length; position++) {
      const row = cells[position];
      if (!row) continue;
      this.row = first + position;
      this.cells = row;
      const misshapen = this.table.shapeFault(this.cells);
      if (misshapen) this.fail(undefined, misshapen);
      else this.parseRow(emit);

      if (this.sound()) {
        this.goodRows++;
        continue;
      }
      const faults = this.faults.splice(0);
      if (this.doubt) return position;
      this.badRows++;
      for (const fault of faults) this.report(fault);
      this.salvage?.();
    }
    return cells.length;
  }

  private report(bad: BadRow): void {
    if (!this.settings.onBadRow) throw faultAt(this.name, bad);
    this.settings.onBadRow(bad);
  }
}
