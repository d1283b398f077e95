import { createHmac } from 'node:crypto';

import type { Status } from '../engine/cohort/people.js';
import { CellError } from './cells/errors.js';
import { parseNumeric } from './cells/numbers.js';
import { parseDated } from './cells/periods.js';
import type { Dated } from './cells/periods.js';
import { parsePhone, phoneKey } from './cells/phones.js';
import { remembering } from './cells/remembering.js';
import { levelOf, parseCategory, parseId, parseText, truthOf } from './cells/text.js';
import { parseStatus, parseYesNo } from './cells/words.js';
import type { Column } from './columns/column.js';
import { surveyFeatures } from './features/survey.js';
import type { FeatureColumn } from './features/survey.js';
import { IdList } from './id-list.js';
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

const OPAQUE_ID_DIGITS = 16;
const FNV_PRIME = 0x01000193;

function parseLabel(cell: string): string | null {
  return parseText(cell)?.replace(/\s+/g, ' ') ?? null;
}

/** FNV-1a over all that a row says of a person, to tell a repeated row from a conflicting one. */
function checksumOf(person: Beneficiary): number {
  const { name, phone, worker, site, trialArm, status, enrolledOn, endsOn, features } = person;
  const dates = [enrolledOn, endsOn].map((dated) => dated && JSON.stringify(dated));
  let sum = 0;
  for (const text of [name, phone, worker, site, trialArm, status, ...dates, ...features]) {
    for (let i = 0; text && i < text.length; i++)
      sum = Math.imul(sum ^ text.charCodeAt(i), FNV_PRIME);
    sum = Math.imul(sum + 1, FNV_PRIME);
  }
  return sum;
}

export class BeneficiaryReading extends Reading<Beneficiary> {
  private readonly people = new IdList();
  /** For each person, the number of their first row and a checksum of what it said. */
  private readonly firstRows: number[] = [];
  private readonly checksums: number[] = [];
  private readonly phones = new Set<string>();
  private readonly featureParsers: CellParser<number | string>[];
  private readonly enrolment = this.datedParser();
  private readonly end = this.datedParser();
  private readonly status = remembering(parseStatus);

  constructor(
    table: Table,
    readonly features: readonly FeatureColumn[],
  ) {
    super(table);
    this.featureParsers = features.map(({ kind }) =>
      remembering(kind === 'number' ? parseNumeric : parseCategory),
    );
    if (!this.has('id')) this.notes.add('There is no id column, so each phone got an opaque id.');
  }

  protected parseRow(emit: Emit<Beneficiary>): void {
    const { table } = this;
    const phone = this.has('id')
      ? this.optionalPhone()
      : this.need(table.column('phone'), this.phone);
    const id = this.has('id')
      ? this.need(table.column('id'), parseId)
      : phone && this.opaqueId(phone);
    const person = {
      row: this.row,
      id: id ?? '',
      name: this.read(table.column('name'), parseText),
      phone,
      worker: this.read(table.column('worker'), parseLabel),
      site: this.read(table.column('site'), parseLabel),
      trialArm: this.read(table.column('trial_arm'), parseLabel),
      status: this.readStatus(),
      enrolledOn: this.read(table.column('enrolled_on'), this.enrolment),
      endsOn: this.read(table.column('ends_on'), this.end),
      features: this.features.map((_, position) => this.readFeature(position)),
    };
    if (id === null || !this.sound() || this.isRepeat(person)) return;
    if (phone) this.noteShared(phone);
    emit(person);
  }

  protected coverage(): { people: number } {
    return { people: this.firstRows.length };
  }

  protected finish(): void {
    this.phones.clear();
  }

  private readonly phone = (cell: string): string | null => parsePhone(cell, this.settings.country);

  private datedParser(): CellParser<Dated> {
    return remembering((cell, { dateOrder }: Column) =>
      parseDated(cell, this.zone, { dateOrder, periods: this.settings.periods }),
    );
  }

  /** A bad phone must not cost the row, which may carry an opt-out. */
  private optionalPhone(): string | null {
    return this.read(this.table.column('phone'), (cell, { header }) => {
      try {
        return this.phone(cell);
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        this.warnings.add(`"${header}" was left blank, as it ${error.message}`, this.row);
        return null;
      }
    });
  }

  private opaqueId(phone: string): string {
    const digest = createHmac('sha256', this.settings.idSecret ?? '').update(phoneKey(phone));
    return `P${digest.digest('hex').slice(0, OPAQUE_ID_DIGITS)}`;
  }

  private readStatus(): Status | null {
    const column = this.table.column('status');
    const status = this.read(column, this.status);
    if (column && status === 'unknown') {
      const cure = 'Use a known status, or give its meaning in a mapping.';
      this.warnings.add(
        `"${column.header}" is not a known status, so no call is made. ${cure}`,
        this.row,
      );
    }
    if (this.read(this.table.column('deceased'), parseYesNo)) return 'deceased';
    const isOpen = status === null || status === 'active';
    const isFinal = status === 'deceased' || status === 'bereaved';
    if (this.read(this.table.column('opted_out'), parseYesNo) && !isFinal) return 'opted_out';
    if (this.read(this.table.column('closed'), parseYesNo) && isOpen) return 'completed';
    if (column && status === null) this.notes.add(`"${column.header}" is blank.`, this.row);
    return status;
  }

  private readFeature(position: number): string {
    const { column, kind } = this.features[position];
    const value = this.read(column, this.featureParsers[position]);
    if (kind === 'number' && typeof value === 'string' && truthOf(levelOf(value)) === undefined) {
      this.warnings.add(`"${column.header}" is not a number, and counts as blank.`, this.row);
    }
    return String(value ?? '');
  }

  private isRepeat(person: Beneficiary): boolean {
    const checksum = checksumOf(person);
    const earlier = this.people.add(person.id);
    const isNew = earlier === this.firstRows.length;
    if (isNew) {
      this.checksums.push(checksum);
      this.checkPeople(this.firstRows.push(this.row));
    } else if (this.checksums[earlier] === checksum) {
      this.notes.add('Skipped, as the same as an earlier row.', this.row);
    } else {
      const column = this.table.column('id') ?? this.table.column('phone');
      const subject = column ? this.subject(column) : 'The id';
      const cure = 'Keep one of the rows, or give each person their own id.';
      this.fail(
        column,
        `${subject} is also in row ${this.firstRows[earlier]}, with other details. ${cure}`,
      );
    }
    return !isNew;
  }

  private noteShared(phone: string): void {
    const key = phoneKey(phone);
    if (this.phones.has(key)) {
      this.warnings.add(SHARED_PHONE, this.row);
    }
    this.phones.add(key);
  }
}

export async function readBeneficiaries(
  source: Source,
  settings: ReadSettings = {},
): Promise<BeneficiaryReading> {
  const table = await Table.open(source, 'beneficiaries', settings);
  table.checkHeader();
  return new BeneficiaryReading(table, await surveyFeatures(table));
}
