import { randomUUID } from 'node:crypto';

import { STOPS } from '../engine/cohort/people.js';
import type { Status } from '../engine/cohort/people.js';
import { DAY_MS } from './cells/dates.js';
import { CellError } from './cells/errors.js';
import { parseDated } from './cells/periods.js';
import type { Dated } from './cells/periods.js';
import { parsePhone, phoneKey } from './cells/phones.js';
import { remembering } from './cells/remembering.js';
import {
  detached,
  levelOf,
  parseId,
  parseText,
  tidy,
  truthOf,
  withAsciiDigits,
} from './cells/text.js';
import { parseStatus } from './cells/words.js';
import type { Column } from './columns/column.js';
import { fieldsOf, STOP_ROLES } from './columns/roles.js';
import type { Field } from './columns/roles.js';
import { featureParser, timeFrom } from './features/cells.js';
import { IdList } from './id-list.js';
import { LIMITS } from './limits.js';
import type { FeatureColumn } from './meaning/features.js';
import { judge } from './meaning/judge.js';
import type { Meaning } from './meaning/judge.js';
import { checkCalendar, ETHIOPIAN_YEARS } from './meaning/other-calendars.js';
import type { PhoneIds } from './meaning/phone-ids.js';
import type { Sign } from './meaning/signs.js';
import { stopInText } from './meaning/stop-words.js';
import { PhoneOwners } from './meaning/twins.js';
import { opaqueId } from './opaque-ids.js';
import { Reading } from './reading.js';
import type { CellParser, Emit } from './reading.js';
import type { ReadSettings } from './settings.js';
import type { Source } from './source.js';
import { Table } from './table.js';

/** Null stands for a blank cell, or for a column that the file lacks. */
export interface Beneficiary {
  readonly row: number;
  readonly id: string;
  readonly name: string | null;
  readonly phone: string | null;
  readonly worker: string | null;
  readonly site: string | null;
  readonly trialArm: string | null;
  readonly status: Status | null;
  readonly enrolledOn: Dated | null;
  readonly endsOn: Dated | null;
  /** In the order of the reading's `features`; '' where blank. Numbers have a decimal point. */
  readonly features: readonly string[];
}

const SHARED_PHONE = 'The phone is shared with someone in an earlier row. Both are kept.';
export const NUMBER_AMONG_WEEKS =
  'is a number, but periods here are weeks. Write a date, or have a mapping ignore the column.';

const FNV_PRIME = 0x01000193;
/** Systems write a date in 2099 for an end that is open. */
const OPEN_END = Date.UTC(2099, 0) / DAY_MS;

function parseLabel(cell: string): string | null {
  return parseText(cell)?.replace(/\s+/g, ' ') ?? null;
}

function mixed(checksum: number, text: string | null): number {
  let sum = checksum;
  for (let i = 0; text && i < text.length; i++)
    sum = Math.imul(sum ^ text.charCodeAt(i), FNV_PRIME);
  return Math.imul(sum + 1, FNV_PRIME);
}

/** FNV-1a over all that a row says of a person, to tell a repeated row from a conflicting one. */
function checksumOf(person: Beneficiary): number {
  const { name, phone, worker, site, trialArm, status, enrolledOn, endsOn, features } = person;
  const textOf = (dated: Dated | null): string | null =>
    dated && ('day' in dated ? `d${dated.day}` : `p${dated.period}`);
  const fields = [name, phone, worker, site, trialArm, status, textOf(enrolledOn), textOf(endsOn)];
  return features.reduce(mixed, fields.reduce(mixed, 0));
}

/** Any stop overrules a milder status, and any other overrules `active`. */
function graver(status: Status | null, other: Status): Status {
  const isOpen = status === null || status === 'active';
  return isOpen || STOPS.indexOf(other) > STOPS.indexOf(status) ? other : status;
}

export class BeneficiaryReading extends Reading<Beneficiary> {
  readonly features: readonly FeatureColumn[] = this.meaning.features;
  readonly givesStatuses =
    this.has('status') || this.meaning.stops.some(({ column }) => STOP_ROLES.includes(column.role));
  /** The ids in the bad rows, as far as they can be told. */
  readonly unreadIds: string[] = [];
  private readonly columns: Partial<Record<Field, Column>> = Object.fromEntries(
    fieldsOf('beneficiaries').map((field) => [field, this.table.column(field)]),
  );
  /** By id in ASCII digits, since १०२ is the same person as 102. */
  private readonly people = new IdList();
  /** For each person, the number of their first row and a checksum of what it said. */
  private readonly firstRows: number[] = [];
  private readonly checksums: number[] = [];
  private readonly phones = new PhoneOwners();
  private readonly latest = new Map<Column, number>();
  private readonly featureParsers = this.features.map((feature) =>
    featureParser(feature, this.zone),
  );
  private readonly enrolment = this.datedParser();
  private readonly end = this.datedParser();
  private readonly isStray = remembering((word) => truthOf(levelOf(word)) === undefined);
  private readonly status = remembering(parseStatus);
  private readonly today = Math.floor(this.zone.at(this.settings.now ?? Date.now()) / DAY_MS);

  constructor(
    table: Table,
    meaning: Meaning,
    private readonly idSecret: string,
  ) {
    super(table, meaning);
  }

  override has(field: Field): boolean {
    return (
      super.has(field) ||
      (field === 'name' && (super.has('given_name') || super.has('family_name')))
    );
  }

  /** The row that a person came from, by their position among the records. */
  rowOf(person: number): number {
    return this.firstRows[person];
  }

  /** Asks about dates that are years from a day on which the program ran: by default, today. */
  checkCalendars(day?: number): void {
    for (const [column, latest] of this.latest) {
      checkCalendar(this.table, column, latest, ETHIOPIAN_YEARS.registered, day);
    }
  }

  protected parseRow(emit: Emit<Beneficiary>): void {
    const { columns } = this;
    const phone = columns.id ? this.optionalPhone() : this.need(columns.phone, this.phone);
    const id = columns.id
      ? this.need(columns.id, parseId)
      : phone && opaqueId(this.idSecret, phoneKey(phone));
    const enrolledOn = this.read(columns.enrolled_on, this.enrolment);
    const signs = this.meaning.stops.map((stop) => stop.signIn(this.cells));
    const person = {
      row: this.row,
      id: id ?? '',
      name: this.readName(),
      phone,
      worker: this.read(columns.worker, parseLabel),
      site: this.read(columns.site, parseLabel),
      trialArm: this.read(columns.trial_arm, parseLabel),
      status: this.readStatus(signs),
      enrolledOn,
      endsOn: this.read(columns.ends_on, this.end),
      features: this.features.map((_, position) => this.readFeature(position, enrolledOn)),
    };
    if (id === null || !this.sound()) return;
    const isRepeat = this.isRepeat(person);
    const suspected = this.noteDoubts(person, signs);
    if (isRepeat) return;
    const owner = { id, row: this.row, name: person.name, status: suspected ?? person.status };
    if (phone && this.phones.add(phone, owner)) this.warnings.add(SHARED_PHONE, this.row);
    emit(person);
  }

  protected override salvage(): void {
    const { cells, columns, row } = this;
    const given = columns.status ? parseStatus(columns.status.textIn(cells)) : null;
    // The cells of a misshapen row may have moved, so each is searched.
    const isShaped = this.table.shapeFault(cells) === undefined;
    const signs = isShaped
      ? this.meaning.stops.map((stop) => stop.signIn(cells))
      : cells.map(stopInText);
    const statuses = [
      ...signs.flatMap((sign) => sign?.status ?? []),
      ...(isShaped && given ? [given] : []),
    ];
    const suspected = statuses.reduce(graver, 'active');
    const id = tidy(columns.id?.textIn(cells) ?? '');
    if (id === '' || id.length > LIMITS.idLength) return;
    this.unreadIds.push(detached(id));
    if (suspected === 'active') return;
    this.holds.add({ id: detached(id), row, cause: 'bad_row', header: '', value: '', suspected });
  }

  protected coverage(): { people: number } {
    return { people: this.firstRows.length };
  }

  protected finish(): void {
    if (!this.columns.id) this.notes.add('There is no id column, so each phone got an opaque id.');
    for (const hold of this.phones.takeHolds()) this.holds.add(hold);
  }

  private readonly phone = (cell: string): string | null => parsePhone(cell, this.settings.country);

  private datedParser(): CellParser<Dated> {
    return remembering((cell, column: Column) => {
      const dated = parseDated(cell, this.zone, this.styleOf(column));
      if (dated && 'period' in dated && this.settings.periods === 'weeks') {
        throw new CellError(NUMBER_AMONG_WEEKS);
      }
      if (dated && 'day' in dated && dated.day < OPEN_END) {
        this.latest.set(column, Math.max(dated.day, this.latest.get(column) ?? -Infinity));
      }
      return dated;
    });
  }

  private readName(): string | null {
    const { name, given_name: given, family_name: family } = this.columns;
    const whole = this.read(name, parseText) ?? this.read(given, parseText);
    const surname = this.read(family, parseText);
    const text =
      surname && !whole?.includes(surname) ? [whole, surname].filter(Boolean).join(' ') : whole;
    return text && detached(text);
  }

  /** A bad phone must not cost the row, which may carry an opt-out. */
  private optionalPhone(): string | null {
    return this.read(this.columns.phone, (cell, { header }) => {
      try {
        return this.phone(cell);
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        this.warnings.add(`"${header}" was left blank, as it ${error.message}`, this.row);
        return null;
      }
    });
  }

  private readStatus(signs: readonly (Sign | null)[]): Status | null {
    const column = this.columns.status;
    let status = this.read(column, this.status);
    if (column && status === 'unknown') {
      const cure = 'Use a known status, or give its meaning in a mapping.';
      this.warnings.add(
        `"${column.header}" is not a known status, so no call is made. ${cure}`,
        this.row,
      );
    }
    for (const sign of signs) if (sign && !sign.doubt) status = graver(status, sign.status);
    if (column && status === null) this.notes.add(`"${column.header}" is blank.`, this.row);
    return status;
  }

  /** Returns the stop that is suspected, if any is. */
  private noteDoubts(
    { id, row, status }: Beneficiary,
    signs: readonly (Sign | null)[],
  ): Status | undefined {
    if (status !== null && STOPS.includes(status)) return undefined;
    const isActive = status === null || status === 'active';
    let gravest: Status | undefined;
    signs.forEach((sign, i) => {
      // A finished person may come back, and a doubt about her death must then still stand.
      if (!sign?.doubt || !(isActive || STOPS.includes(sign.status))) return;
      const { header } = this.meaning.stops[i].column;
      this.holds.add({ id, row, header, suspected: sign.status, ...sign.doubt }, isActive);
      gravest = graver(gravest ?? null, sign.status);
    });
    return gravest;
  }

  private readFeature(position: number, enrolledOn: Dated | null): string {
    const { column, kind, blanks } = this.features[position];
    const value = this.read(column, this.featureParsers[position]);
    if (typeof value !== 'number') {
      if (kind === 'number' && value !== null && this.isStray(value, null)) {
        this.warnings.add(`"${column.header}" is not a number, and counts as blank.`, this.row);
      }
      return value ?? '';
    }
    if (blanks.length > 0 && blanks.includes(value)) {
      const cause = `is ${value}, which is taken as a code for no answer, and counts as blank`;
      this.warnings.add(`"${column.header}" ${cause}.`, this.row);
      return '';
    }
    return String(
      timeFrom(column, value, enrolledOn && 'day' in enrolledOn ? enrolledOn.day : this.today) ??
        value,
    );
  }

  private isRepeat(person: Beneficiary): boolean {
    const checksum = checksumOf(person);
    const earlier = this.people.add(withAsciiDigits(person.id));
    const isNew = earlier === this.firstRows.length;
    if (isNew) {
      this.checksums.push(checksum);
      this.checkPeople(this.firstRows.push(this.row));
    } else if (this.checksums[earlier] === checksum) {
      this.notes.add('Skipped, as the same as an earlier row.', this.row);
    } else {
      const column = this.columns.id ?? this.columns.phone;
      const subject = column ? this.subject(column) : 'The id';
      const cure = 'Keep one of the rows, or give each person their own id.';
      this.fail(
        column,
        `${subject} is also in row ${this.firstRows[earlier]}, with other details. ${cure}`,
      );
    }
    return !isNew;
  }
}

/** `phoneIds` is shown every id before the first person is read. */
export async function readBeneficiaries(
  source: Source,
  settings: ReadSettings = {},
  phoneIds?: PhoneIds,
): Promise<BeneficiaryReading> {
  const table = await Table.open(source, 'beneficiaries', settings);
  const meaning = await judge(table, Infinity, phoneIds);
  const { idSecret = randomUUID() } = settings;
  if (typeof idSecret === 'string') return new BeneficiaryReading(table, meaning, idSecret);
  return new BeneficiaryReading(table, meaning, table.column('id') ? '' : await idSecret());
}
