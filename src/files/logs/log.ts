import { weekOfDay } from '../../engine/cohort/periods.js';
import { InputError } from '../../engine/input-error.js';
import { DAY_MS } from '../cells/dates.js';
import { CellError } from '../cells/errors.js';
import { weeklyCalendar } from '../cells/periods.js';
import { parsePhone } from '../cells/phones.js';
import { remembering } from '../cells/remembering.js';
import { isBlank, plain } from '../cells/text.js';
import { isClock, parseTime } from '../cells/times.js';
import type { LocalTime } from '../cells/times.js';
import { placerOf } from '../cells/words.js';
import type { Placer } from '../cells/words.js';
import type { Column } from '../columns/column.js';
import type { Meaning } from '../meaning/judge.js';
import { askForZone, checkOffsets } from '../meaning/offsets.js';
import { checkCalendar, ETHIOPIAN_YEARS } from '../meaning/other-calendars.js';
import { Reading } from '../reading.js';
import type { Emit } from '../reading.js';
import type { Summary } from '../report.js';
import { OUTSIDER, SHARED } from '../roster.js';
import type { Roster } from '../roster.js';
import { settingName } from '../settings.js';
import type { Table } from '../table.js';
import { Timeline } from '../timeline.js';
import { Results } from './results.js';
import type { Result } from './results.js';

/** A call that was placed to one of the program's people. */
export interface Attempt extends LocalTime {
  readonly row: number;
  /** A position in the roster. */
  readonly person: number;
  readonly week: number;
}

/** But for a few small islands, clocks are from 10 hours behind UTC to 14 ahead. */
const FURTHEST_HOURS = [-10, 14];

/** What both kinds of log share: who was called, when, and whether they answered. */
export abstract class LogReading<Item> extends Reading<Item> {
  readonly calendar = weeklyCalendar(this.settings);
  readonly timeline = new Timeline({ ...this.settings, periods: 'weeks' }, this.zone);
  private readonly results = new Results(this.table, this.warnings);
  private readonly directions = this.table
    .columnsOf('direction')
    .map((column) => ({ column, parse: remembering(placerOf) }));
  private readonly fromColumn = this.table.column('from');
  private readonly idColumn = this.table.column('id');
  private readonly phoneColumn = this.table.column('phone');
  private readonly dateColumn = this.table.column('date');
  private readonly timeColumn = this.table.column('time');
  /** Beside a phone, a bare "id" is as likely to number the call as the person. */
  private readonly idIsSure = this.idColumn?.givenBy !== undefined || this.idColumn?.name !== 'id';
  private readonly seen: Uint8Array;
  private outsiders = 0;
  private misplaced = 0;

  private readonly byId = (cell: string): number | null => this.roster.withId(cell);
  private readonly byPhone = remembering((cell) => this.ownerOf(cell));
  private readonly byCaller = remembering((cell) => this.ownerOf(cell));
  protected readonly time = (cell: string, column: Column): LocalTime | null =>
    parseTime(cell, this.zone, column);

  constructor(
    table: Table,
    meaning: Meaning,
    readonly roster: Roster,
  ) {
    super(table, meaning);
    this.seen = new Uint8Array(roster.ids.length);
  }

  /** The record for an attempt, given what the row says of its result. */
  protected abstract recordOf(attempt: Attempt, result: Result): Item | null;

  /** Why the calls that someone placed do not belong in this kind of log, if they do not. */
  protected abstract whyNotFrom(placer: Placer): string | undefined;

  /** Whether the log could hold rows for a person at all. */
  couldName(person: number): boolean {
    return (
      this.idColumn !== undefined || this.roster.isKnownByPhone(person, this.timeline.now / DAY_MS)
    );
  }

  protected parseRow(emit: Emit<Item>): void {
    const placer = this.readPlacer();
    const misplaced = placer && this.whyNotFrom(placer);
    if (misplaced) {
      this.misplaced++;
      this.notes.add(`Left out, as ${misplaced}.`, this.row);
      return;
    }
    const person = this.readPerson(placer);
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
    if (this.meaning.stops.length > 0) this.noteStops(this.roster.ids[person]);
    const result = this.results.in(this.cells, this.row);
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
    if (timed) timed.finding = `time, ${this.describeZone()}`;
    checkCalendar(
      this.table,
      this.dateColumn ?? this.timeColumn,
      this.timeline.latestDay(),
      ETHIOPIAN_YEARS.logged,
    );
    const offsets = [...this.offsets(), ...(this.settings.earlier?.offsets ?? [])];
    checkOffsets(this.name, offsets, this.settings);
    if (this.seen.includes(1)) return;
    if (this.misplaced > 0 && this.outsiders === 0) {
      const header = JSON.stringify(this.directions[0].column.header);
      throw new InputError(
        `By ${header}, ${this.name.replace(/^The/, 'the')} has no call of the kind that this log is for. If it does, have a ${settingName('mapping', this.settings)} ignore that column.`,
      );
    }
    if (this.outsiders === 0) return;
    const key = this.idColumn ? 'ids, leading zeros included' : 'phones';
    throw new InputError(
      `${this.name} has no row for anyone in the program. Check that it and the beneficiaries have the same ${key}.`,
    );
  }

  private describeZone(): string {
    if (this.zone.isSet) return `in ${this.zone.name}`;
    if (this.zone.written.has(0)) return 'in UTC, as it is written';
    return this.zone.written.size > 0 ? 'placed by its own offset' : 'as it is written';
  }

  /**
   * Near the end of a week only the zone can place an epoch time, which has no offset of its own.
   * One in UTC has, though it may be the server's.
   */
  private checkPlaceable({ at, instant, isEpoch }: LocalTime): void {
    if (this.zone.isSet || at !== instant) return;
    const [west, east] = FURTHEST_HOURS.map((hours) =>
      weekOfDay(Math.floor(at / DAY_MS + hours / 24), this.calendar),
    );
    if (west === east) return;
    if (!isEpoch) {
      const cure = `If the program is elsewhere, set ${settingName('timeZone', this.settings)}.`;
      this.warnings.add(`The time is in UTC, and near the end of a week. ${cure}`, this.row);
      return;
    }
    throw askForZone(
      `${this.name}, row ${this.row}: The time is near the end of a week, and says nothing of its zone.`,
      this.settings,
    );
  }

  private readPlacer(): Placer | null {
    for (const { column, parse } of this.directions) {
      const placer = parse(column.textIn(this.cells), undefined);
      if (placer) return placer;
    }
    return null;
  }

  private ownerOf(cell: string, day?: number): number {
    // Providers also log callers such as "anonymous" and "client:ann".
    if (/^(?!tel:|whatsapp:)\p{L}/iu.test(cell.trim())) return OUTSIDER;
    const phone = /^\s*\d{1,5}\s*$/.test(cell) ? null : parsePhone(cell, this.settings.country);
    return phone === null ? OUTSIDER : this.roster.withPhone(phone, day);
  }

  private readOwner(column: Column | undefined): number {
    const owner =
      this.read(column, column === this.fromColumn ? this.byCaller : this.byPhone) ?? OUTSIDER;
    const time = owner === SHARED ? this.readTime() : null;
    return time && column
      ? this.ownerOf(column.textIn(this.cells), Math.floor(time.at / DAY_MS))
      : owner;
  }

  /** She is the caller of a call-back, and some providers make her the caller of a message too. */
  private readEitherEnd(placer: Placer | null): number {
    const { phoneColumn, fromColumn } = this;
    const isCallBack = placer === 'person' && fromColumn !== undefined;
    const called = isCallBack ? OUTSIDER : this.readOwner(phoneColumn);
    const isStaffs =
      phoneColumn !== undefined && (placer === 'staff' || (!placer && this.table.kind === 'calls'));
    return called !== OUTSIDER || isStaffs ? called : this.readOwner(fromColumn);
  }

  private readPerson(placer: Placer | null): number {
    const { idColumn } = this;
    const hasPhone = this.phoneColumn !== undefined || this.fromColumn !== undefined;
    const person = hasPhone ? this.read(idColumn, this.byId) : this.need(idColumn, this.byId);
    if (!hasPhone || (person !== null && this.idIsSure)) return person ?? OUTSIDER;
    const owner = this.readEitherEnd(placer);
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
    this.checkPlaceable(time);
    const week = this.read(column, () => {
      // A day's grace allows for a log that is kept in another zone.
      if (time.at > this.timeline.now + DAY_MS) {
        throw new CellError(
          `is in the future. Check it, or set ${settingName('calendar', this.settings)} if it is not the Gregorian.`,
        );
      }
      return this.timeline.place({ day: Math.floor(time.at / DAY_MS) });
    });
    const { at, timed, instant } = time;
    return week === null ? null : { row: this.row, person, week, at, timed, instant };
  }
}
