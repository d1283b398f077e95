import type { CalendarName, OtherCalendar } from '../cells/calendars.js';
import type { DateOrder } from '../cells/dates.js';
import type { DecimalMark } from '../cells/numbers.js';
import type { WeekNumbers } from '../cells/periods.js';
import { levelOf, plain, wordsOf } from '../cells/text.js';
import type { RememberedColumn } from '../settings.js';
import type { Confidence, Role } from './roles.js';

/** The one form of a cell that a mapping's values and filters are matched by. */
export function codeOf(text: string): string {
  return levelOf(text).replace(/[.,]0+$/, '');
}

export function featureName(header: string): string {
  const words = plain(header)
    .replace(/^field:/i, '')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  return words?.join('_') ?? '';
}

export class Column {
  role: Role = 'ignore';
  confidence: Confidence = 'likely';
  /** Why it has that role. Blank until something has decided. */
  reason = '';
  /** What gave the role, if not the column's own header and values. */
  givenBy?: 'mapping' | 'layout';
  /** What its values turned out to be, or why it is left out. */
  finding?: string;
  /** The header as a feature's name. */
  name: string;
  readonly words: readonly string[];
  /** From a row of headings above the header, as "Death" may stand over "Date" and "Cause". */
  heading = '';
  /** From a row of units below the header. */
  unit = '';
  /** These two are filled in when a cell first needs them. */
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  /** Absent unless a setting or an earlier file has named one. */
  calendarName?: CalendarName;
  calendar?: OtherCalendar;
  weekNumbers?: WeekNumbers;
  /** By code, the text that each of the column's own codes stands for. */
  meanings?: ReadonlyMap<string, string>;
  /** What the program's earlier files showed, and what this one adds. */
  remembered?: RememberedColumn;
  learned?: Pick<RememberedColumn, 'cells' | 'kind' | 'blanks' | 'marks'>;

  constructor(
    readonly position: number,
    readonly header: string,
  ) {
    this.name = featureName(header);
    this.words = wordsOf(header);
  }

  get isUndecided(): boolean {
    return this.reason === '' && this.header !== '';
  }

  decide(role: Role, confidence: Confidence, reason: string): void {
    this.role = role;
    this.confidence = confidence;
    this.reason = reason;
    this.finding = undefined;
  }

  leaveOut(confidence: Confidence, reason: string): void {
    this.decide('ignore', confidence, reason);
    this.finding = `left out: ${reason}`;
  }

  textIn(cells: readonly string[]): string {
    const text = cells[this.position] ?? '';
    return this.meanings?.get(codeOf(text)) ?? text;
  }
}
