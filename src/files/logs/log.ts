import { InputError } from '../../engine/input-error.js';
import { DAY_MS } from '../cells/dates.js';
import { CellError } from '../cells/errors.js';
import { weeklyCalendar } from '../cells/periods.js';
import { parsePhone } from '../cells/phones.js';
import { remembering } from '../cells/remembering.js';
import { isBlank, plain } from '../cells/text.js';
import { isClock, parseTime } from '../cells/times.js';
import type { LocalTime } from '../cells/times.js';

import type { CallResult } from '../cells/words.js';
import type { Column } from '../columns/column.js';
import { Reading } from '../reading.js';
import type { CellParser, Emit } from '../reading.js';
import type { Summary } from '../report.js';
import { OUTSIDER, SHARED } from '../roster.js';
import type { Roster } from '../roster.js';
import type { Table } from '../table.js';
import { Timeline } from '../timeline.js';

/** A call that was placed to one of the program's people. */
export interface Attempt extends LocalTime {
  readonly row: number;
  /** A position in the roster. */
  readonly person: number;
  readonly week: number;
}

/** What both kinds of log share: who was called, when, and whether they answered. */
export abstract class LogReading<Item> extends Reading<Item> {
  readonly calendar = weeklyCalendar(this.settings);
  readonly timeline = new Timeline({ ...this.settings, periods: 'weeks' }, this.zone);
  protected abstract readonly result: CellParser<CallResult>;
  private readonly resultColumn = this.table.column('reached');
  private readonly idColumn = this.table.column('id');
  private readonly phoneColumn = this.table.column('phone');
  private readonly dateColumn = this.table.column('date');
  private readonly timeColumn = this.table.column('time');
  /** Beside a phone, a bare "id" is as likely to number the call as the person. */
  private readonly idIsSure = this.idColumn?.mapped === true || this.idColumn?.name !== 'id';
  private readonly seen: Uint8Array;
  private outsiders = 0;

  private readonly byId = (cell: string): number | null => this.roster.withId(cell);
  private readonly byPhone = remembering((cell) => {
    // Providers also log callers such as "anonymous" and "client:ann".
    if (/^(?!tel:|whatsapp:)\p{L}/iu.test(cell.trim())) return OUTSIDER;
    const phone = /^\s*\d{1,5}\s*$/.test(cell) ? null : parsePhone(cell, this.settings.country);
    return phone === null ? OUTSIDER : this.roster.withPhone(phone);
  });
  protected readonly time = (cell: string, { dateOrder }: Column): LocalTime | null =>
    parseTime(cell, this.zone, dateOrder);

  constructor(
    table: Table,
    readonly roster: Roster,
  ) {
    super(table);
    this.seen = new Uint8Array(roster.ids.length);
  }

  /** The record for an attempt, given what the row says of its result. */
  protected abstract recordOf(attempt: Attempt, result: CallResult | null): Item;

  /** Whether the log could hold rows for a person at all. */
  couldName(person: number): boolean {
    return this.idColumn !== undefined || this.roster.isKnownByPhone(person);
  }

  protected parseRow(emit: Emit<Item>): void {
    const person = this.readPerson();
    if (!this.sound()) return;
    if (person === SHARED) {
      this.warnings.add('Left out, as ambiguous: several people share the phone.', this.row);
      return;
    }
    if (person === OUTSIDER) {
      this.outsiders++;
      this.warnings.add('Left out, as the person is not in the program.', this.row);
      return;
    }
    const result = this.read(this.resultColumn, this.result);
    if (result === 'untried') {
      this.notes.add('Left out, as no call was placed.', this.row);
      return;
    }
    const attempt = this.readAttempt(person);
    const record = attempt && this.recordOf(attempt, result);
    if (!record || !this.sound()) return;
    this.seen[person] = 1;
    this.timeline.cover(attempt.week);
    emit(record);
  }

  protected coverage(): Pick<Summary, 'people' | 'periods'> {
    const people = this.seen.reduce((sum, seen) => sum + seen, 0);
    return { people, periods: this.timeline.covered() };
  }

  protected finish(): void {
    const timed = this.timeColumn ?? this.dateColumn;
    if (timed) timed.finding = `time, in ${this.zone.name}`;
    if (this.outsiders === 0 || this.seen.includes(1)) return;
    const key = this.idColumn ? 'ids, leading zeros included' : 'phones';
    throw new InputError(
      `${this.name} has no row for anyone in the program. Check that it and the beneficiaries have the same ${key}.`,
    );
  }

  private readPerson(): number {
    const { idColumn, phoneColumn } = this;
    const person = phoneColumn ? this.read(idColumn, this.byId) : this.need(idColumn, this.byId);
    if (!phoneColumn || (person !== null && this.idIsSure)) return person ?? OUTSIDER;
    const owner = this.read(phoneColumn, this.byPhone) ?? OUTSIDER;
    if (person === null || person === OUTSIDER) return owner;
    if (owner >= 0 && owner !== person) {
      const cure = "If the column is not the person's id, have a mapping ignore it.";
      this.fail(idColumn, `The id and the phone belong to different people. ${cure}`);
    }
    return person;
  }

  private readTime(): LocalTime | null {
    const { dateColumn, timeColumn, cells } = this;
    if (dateColumn) {
      const clock = plain(timeColumn?.textIn(cells) ?? '').replace(/^1899-12-3[01]/, '');
      const suffix = isClock(clock) ? ` ${clock.trim()}` : '';
      if (suffix || isBlank(clock)) {
        return this.need(dateColumn, (date, column) => this.time(date.trim() + suffix, column));
      }
    }
    return this.need(timeColumn ?? this.table.column('play_start'), this.time);
  }

  private readAttempt(person: number): Attempt | null {
    const time = this.readTime();
    const column = this.dateColumn ?? this.timeColumn ?? this.table.column('play_start');
    if (!time) return null;
    const week = this.read(column, () => {
      // A day's grace allows for a log that is kept in another zone.
      if (time.at > this.timeline.now + DAY_MS) throw new CellError('is in the future. Check it.');
      return this.timeline.place({ day: Math.floor(time.at / DAY_MS) });
    });
    return week === null ? null : { row: this.row, person, week, at: time.at, timed: time.timed };
  }
}
