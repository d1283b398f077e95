import { MAX_ACTION, MAX_STATES, UNKNOWN } from '../engine/cohort/history.js';
import type { Calendar } from '../engine/cohort/periods.js';
import { Ambiguity, CellError } from './cells/errors.js';
import { parseCode, parseNumeric, parseProbability } from './cells/numbers.js';
import { isWeekOfYear, numberOfPeriod, parseDated } from './cells/periods.js';
import type { PeriodStyle } from './cells/periods.js';
import { remembering } from './cells/remembering.js';
import { parseId, plain } from './cells/text.js';
import { orderShownBy } from './cells/times.js';
import { parseCallResult } from './cells/words.js';
import { RowCollector, withoutRows } from './cohort/rows.js';
import type { HistoryRecord, NumberedRows } from './cohort/rows.js';
import { straysAmong } from './cohort/stray-rows.js';
import type { Column } from './columns/column.js';
import type { Field } from './columns/roles.js';
import { markedName, roughValue, undeclaredAmong } from './columns/undeclared.js';
import { wideHeader } from './columns/wide.js';
import type { WideField } from './columns/wide.js';
import { IdList } from './id-list.js';
import { judge } from './meaning/judge.js';
import type { Meaning } from './meaning/judge.js';
import { checkCalendar, ETHIOPIAN_YEARS } from './meaning/other-calendars.js';
import { Reading } from './reading.js';
import type { CellParser, Emit } from './reading.js';
import type { Summary } from './report.js';
import { OUTSIDER } from './roster.js';
import type { Roster } from './roster.js';
import { settingName } from './settings.js';
import type { ReadSettings } from './settings.js';
import type { Source } from './source.js';
import { Table } from './table.js';
import { Timeline } from './timeline.js';

/** The columns that make one record. */
type Slot = Partial<Record<WideField, Column>>;

const HIGHEST_ACTION = 99;
const OTHER_PROPENSITY = /^propensity_?([2-9]|\d\d)$/;
/** Chances that were rounded can add up to a little over 1. */
const MOST_CHANCE = 1.02;

const actionOf = ({ name }: Column): number => Number(OTHER_PROPENSITY.exec(name)?.[1]);
const isUsed = (column: Column): boolean => actionOf(column) >= 2 && actionOf(column) <= MAX_ACTION;

function parseReached(cell: string): number | null {
  const result = parseCallResult(cell);
  return result && Number(result === 'answered');
}

export class HistoryReading extends Reading<HistoryRecord> {
  /** The roster's ids; without one, each id once, in the order of the file. */
  readonly ids: readonly string[];
  readonly isWide = this.table.header.wide;
  private readonly met = new IdList();
  private readonly seen: Uint8Array;
  readonly timeline = new Timeline(this.settings, this.zone);
  private readonly idColumn = this.table.column('id');
  private readonly periodColumn = this.table.column('period');
  private readonly yearColumn = this.table.column('year');
  private readonly longSlot: Slot = {
    state: this.table.column('state'),
    action: this.table.column('action'),
    propensity: this.table.column('propensity'),
    reached: this.table.column('reached'),
  };
  private readonly otherPropensities = this.table.columns.filter(
    ({ name, givenBy }) => !givenBy && !this.isWide && OTHER_PROPENSITY.test(name),
  );
  private readonly covariateColumns = this.table.columns.filter(({ role }) => role === 'covariate');
  private readonly covariateParsers = this.covariateColumns.map(() => remembering(parseNumeric));
  private readonly undeclaredColumns = this.mayLackPropensities()
    ? undeclaredAmong(this.table.columns.filter((one) => !this.otherPropensities.includes(one)))
    : [];
  private readonly roughParsers = this.undeclaredColumns.map(() =>
    remembering((cell, column: Column) => roughValue(cell, column, this.zone)),
  );
  /** The names of the columns that were known before their row's action, then of the undeclared. */
  readonly covariates = [
    ...this.covariateColumns.map(({ name }) => name),
    ...this.undeclaredColumns.map(markedName),
  ];
  private readonly wideSlots = this.isWide ? this.slotsByPeriod() : undefined;

  private readonly state = remembering((cell) =>
    parseCode(cell, (this.settings.stateCount ?? MAX_STATES) - 1),
  );
  private readonly action = remembering((cell) => parseCode(cell, HIGHEST_ACTION));
  private readonly propensity = remembering(parseProbability);
  private readonly reached = remembering(parseReached);
  private readonly placed = remembering((cell, column: Column) =>
    this.parsePeriod(cell, this.styleOf(column)),
  );
  private readonly period = this.yearColumn ? this.withYear(this.yearColumn) : this.placed;
  private readonly person = (cell: string): number | null =>
    this.roster ? this.findPerson(cell, this.roster) : this.meetPerson(cell);

  constructor(
    table: Table,
    meaning: Meaning,
    private readonly roster?: Roster,
  ) {
    super(table, meaning);
    this.ids = roster?.ids ?? this.met.ids;
    this.seen = new Uint8Array(this.ids.length);
  }

  /** Known once a row has been read. */
  calendar(): Calendar {
    return this.timeline.calendar();
  }

  /** Refuses a file that lacks a column which this caller needs. */
  require(field: Field): void {
    if (!this.has(field)) throw this.table.missingColumn(field);
  }

  /** Every good row that `keep` lets through, as columns. Strays are known only then, and are left out. */
  async collect(keep?: (record: HistoryRecord) => boolean): Promise<NumberedRows> {
    const collector = new RowCollector(this.covariates);
    await this.each((record) => {
      if (keep?.(record) ?? true) collector.add(record);
    });
    const rows = collector.take();
    const strays = straysAmong(rows, this.timeline, this.table);
    for (const [position, { field, why }] of strays) this.reject(rows.row[position], field, why);
    return withoutRows(rows, strays);
  }

  protected parseRow(emit: Emit<HistoryRecord>): void {
    const person = this.need(this.idColumn, this.person) ?? 0;
    if (this.meaning.stops.length > 0 && this.sound()) this.noteStops(this.ids[person]);
    if (this.wideSlots) {
      const all = Array.from(this.wideSlots, ([period, slot]) => this.record(person, period, slot));
      const filled = all.filter(({ state, action }) => state !== UNKNOWN || action !== UNKNOWN);
      if (this.sound()) filled.forEach(emit);
      return;
    }
    const period = this.need(this.periodColumn, this.period);
    const record = this.record(person, period ?? 0, this.longSlot);
    const whole = this.otherPropensities.length > 0 ? this.withOtherPropensities(record) : record;
    const covariates = this.covariates.length > 0 ? this.readCovariates(whole) : undefined;
    if (this.sound()) emit(covariates ? { ...whole, covariates } : whole);
  }

  protected coverage(): Pick<Summary, 'people' | 'periods'> {
    const people = this.seen.reduce((sum, seen) => sum + seen, this.met.ids.length);
    return { people, periods: this.timeline.covered() };
  }

  protected finish(): void {
    checkCalendar(this.table, this.periodColumn, this.timeline.latestDay(), ETHIOPIAN_YEARS.logged);
    const doubt = this.timeline.doubt();
    if (doubt) this.warnings.add(doubt);
    for (const column of this.otherPropensities) {
      column.finding = isUsed(column)
        ? `the propensity of action ${actionOf(column)}`
        : 'checked, and not used';
    }
    if (!this.periodColumn) return;
    this.periodColumn.finding = `period, as ${this.calendar().kind}`;
  }

  private record(person: number, period: number, slot: Slot): HistoryRecord {
    const given = this.read(slot.state, this.state) ?? UNKNOWN;
    const isLate = period >= this.timeline.openWeek && given !== UNKNOWN;
    const state = isLate && !this.takesLateState(period, slot) ? UNKNOWN : given;
    return {
      row: this.row,
      id: this.ids[person],
      person,
      period,
      state,
      action: this.read(slot.action, this.action) ?? UNKNOWN,
      propensity: this.read(slot.propensity, this.propensity) ?? NaN,
      reached: this.read(slot.reached, this.reached) ?? UNKNOWN,
    };
  }

  /** Logged propensities already allow for whatever staff went by. */
  private mayLackPropensities(): boolean {
    const { propensity, action } = this.longSlot;
    if (this.isWide) return false;
    const isUnlogged = (cells: readonly string[]): boolean =>
      propensity?.textIn(cells).trim() === '' && action?.textIn(cells).trim() !== '';
    return !propensity || this.table.firstRows().some(isUnlogged);
  }

  private readCovariates({ period }: HistoryRecord): string[] {
    const declared = this.covariateColumns.map((column, k) =>
      String(this.read(column, this.covariateParsers[k]) ?? ''),
    );
    const undeclared = this.undeclaredColumns.map((column, k) => {
      const value = this.roughParsers[k](column.textIn(this.cells), column);
      // Staff go by how far off a date is, and a period is taken to be a week.
      return typeof value === 'string' ? value : String(value.day - 7 * period);
    });
    return [...declared, ...undeclared];
  }

  private withOtherPropensities(record: HistoryRecord): HistoryRecord {
    const chances: number[] = [];
    let total = record.propensity || 0;
    for (const column of this.otherPropensities) {
      const chance = this.read(column, this.propensity) ?? NaN;
      if (!isUsed(column)) continue;
      while (chances.length < actionOf(column) - 1) chances.push(NaN);
      chances[actionOf(column) - 2] = chance;
      if (total <= MOST_CHANCE && (total += chance || 0) > MOST_CHANCE) {
        this.fail(
          column,
          'The propensities add up to more than 1. Give the chance of each action.',
        );
      }
    }
    return { ...record, otherPropensities: chances };
  }

  /** Whoever has yet to listen in a week that is not over would pass for lapsed. */
  private takesLateState(period: number, slot: Slot): boolean {
    if (this.calendar().kind !== 'weeks') return true;
    if (period <= this.timeline.currentWeek) {
      if (this.settings.asWritten) return true;
      const insist = `If its states are final, set ${settingName('asWritten', this.settings)}.`;
      this.warnings.add(`${this.timeline.openWeekNote()} ${insist}`);
      return false;
    }
    const message = `The state is dated in the future. Check the date, leave the state blank, or set ${settingName('calendar', this.settings)} if it is not the Gregorian.`;
    this.fail(this.periodColumn ?? slot.state, message);
    return false;
  }

  private findPerson(cell: string, roster: Roster): number | null {
    const person = roster.withId(cell);
    if (person === OUTSIDER) {
      throw new CellError(
        'is not among the beneficiaries. Add the person there, or remove their rows here. Ids are text: 007 is not 7.',
      );
    }
    if (person !== null) this.seen[person] = 1;
    return person;
  }

  private meetPerson(cell: string): number | null {
    const id = parseId(cell);
    if (id === null) return null;
    this.checkPeople(this.met.ids.length);
    return this.met.add(id);
  }

  /** A week's number is read with the year beside it. */
  private withYear(yearColumn: Column): CellParser<number> {
    return (cell, column) => {
      const year = plain(yearColumn.textIn(this.cells)).replace(/\.0+$/, '');
      const week = numberOfPeriod(cell);
      return this.placed(week === undefined ? cell : `${year}-W${week}`, column);
    };
  }

  private parsePeriod(text: string, style: PeriodStyle): number | null {
    const dated = parseDated(text, this.zone, style);
    if (!dated) return null;
    this.timeline.hasWeekNumbers ||= isWeekOfYear(text);
    const period = this.timeline.place(dated);
    this.timeline.cover(period);
    return period;
  }

  private slotsByPeriod(): Map<number, Slot> {
    const headers = this.table.columns.flatMap((column) => {
      const header = column.role === 'ignore' ? undefined : wideHeader(column.header);
      return header ? [{ column, ...header }] : [];
    });
    const orders = new Set(headers.flatMap(({ period }) => orderShownBy(period) ?? []));
    const dateOrder = this.settings.dateOrder ?? (orders.size === 1 ? [...orders][0] : undefined);
    const slots = new Map<number, Slot>();
    for (const { column, field, period: text } of headers) {
      try {
        const period = this.parsePeriod(text, { ...this.styleOf(column), dateOrder }) ?? 0;
        const twin = slots.get(period)?.[field];
        if (twin) throw new CellError(`is the same period as "${twin.header}". Keep one of them.`);
        slots.set(period, { ...slots.get(period), [field]: column });
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        const other =
          error instanceof Ambiguity ? ` Or set ${settingName(error.setting, this.settings)}.` : '';
        throw this.table.fault(
          this.table.header.row,
          column,
          `The header ${error.message}${other}`,
        );
      }
    }
    return slots;
  }
}

/**
 * Reads a row for each person and period, or a row for each person and a column for each period.
 * Given a roster, it takes a row for anyone else to be a bad row.
 */
export async function readHistory(
  source: Source,
  settings: ReadSettings = {},
  roster?: Roster,
): Promise<HistoryReading> {
  const table = await Table.open(source, 'history', {
    countKnown: roster?.countKnown,
    ...settings,
  });
  return new HistoryReading(table, await judge(table), roster);
}
