import { createHash, createHmac } from 'node:crypto';
import type { Status } from '../engine/cohort/people.js';
import { CellError } from './cells/errors.js';
import { numberOf } from './cells/numbers.js';
import { parseDated } from './cells/periods.js';
import type { Dated } from './cells/periods.js';
import { parsePhone, phoneKey } from './cells/phones.js';
import {
  detached,
  isBlank,
  levelOf,
  parseId,
  parseText,
  plain,
  tidy,
  truthOf,
} from './cells/text.js';
import { parseStatus, parseYesNo } from './cells/words.js';
import type { Column } from './columns/column.js';
import { surveyFeatures } from './features/survey.js';
import type { FeatureColumn } from './features/survey.js';
import { Reading, remembering } from './reading.js';
import type { CellParser } from './reading.js';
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

const OPAQUE_ID_DIGITS = 16;

function parseLabel(cell: string): string | null {
  return parseText(cell)?.replace(/\s+/g, ' ') ?? null;
}

function parseCategory(cell: string): string | null {
  return isBlank(plain(cell)) ? null : tidy(cell);
}

/** A word stays as it is: a later file may show the column to be a category after all. */
function parseNumeric(cell: string, { decimal }: Column): number | string | null {
  return numberOf(cell, decimal) ?? parseCategory(cell);
}

export class BeneficiaryReading extends Reading<Beneficiary> {
  /** The row in which each id was first seen, and a digest of what that row said. */
  private readonly rowOfId = new Map<string, number>();
  private readonly digests = new Map<number, number>();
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

  protected parseRow(records: Beneficiary[]): void {
    const { table } = this;
    const phone = this.has('id')
      ? this.optionalPhone()
      : this.need(table.column('phone'), this.phone);
    const id = this.has('id')
      ? this.need(table.column('id'), parseId)
      : phone && this.opaqueId(phone);
    const facts = {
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
    if (id === null || !this.sound() || this.isRepeat(id, facts)) return;
    if (phone) this.noteShared(phone);
    records.push({ row: this.row, id: detached(id), ...facts });
  }

  protected coverage(): { people: number } {
    return { people: this.rowOfId.size };
  }

  protected finish(): void {
    this.digests.clear();
    this.phones.clear();
  }

  private readonly phone = (cell: string): string | null => parsePhone(cell, this.settings.country);

  private datedParser(): CellParser<Dated> {
    return remembering((cell, { dateOrder }) =>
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

  private isRepeat(id: string, facts: object): boolean {
    const digest = createHash('sha1').update(JSON.stringify(facts)).digest().readUIntBE(0, 6);
    const earlier = this.rowOfId.get(id);
    if (earlier === undefined) {
      this.rowOfId.set(detached(id), this.row);
      this.digests.set(this.row, digest);
      this.checkPeople(this.rowOfId.size);
    } else if (this.digests.get(earlier) === digest) {
      this.notes.add('Skipped, as the same as an earlier row.', this.row);
    } else {
      const column = this.table.column('id') ?? this.table.column('phone');
      const subject = column ? this.subject(column) : 'The id';
      const cure = 'Keep one of the rows, or give each person their own id.';
      this.fail(column, `${subject} is also in row ${earlier}, with other details. ${cure}`);
    }
    return earlier !== undefined;
  }

  private noteShared(phone: string): void {
    const key = phoneKey(phone);
    if (this.phones.has(key)) {
      this.warnings.add('The phone is shared with an earlier row. Both people are kept.', this.row);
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
