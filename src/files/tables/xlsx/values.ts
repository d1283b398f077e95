import { DAY_MS } from '../../cells/dates.js';
import type { CellKind } from './cells.js';
import type { Style } from './styles.js';
import { unescaped } from './workbook.js';
import type { Workbook } from './workbook.js';

/** A cell as the sheet stores it. */
export interface StoredCell {
  readonly type: string;
  readonly style: Style;
  value: string;
}

/** A cell as text. Its kind is given if that text was made from a date or a time. */
export interface Value {
  readonly text: string;
  readonly kind?: CellKind;
  /** Its position among the workbook's texts, if it is there already. */
  readonly position?: number;
}

const DAY_ZERO = Date.UTC(1899, 11, 30);
const DAY_ZERO_OF_1904 = Date.UTC(1904, 0, 1);
const END_OF_TIME = Date.UTC(10_000, 0);
/** A time format on a larger number hides a date. */
const LONGEST_DAYS = 1_000;
/** The day zero that some programs put before a time of day. */
const ISO_TIME = /^(?:(?:1899-12-3[01]|1904-01-01)?T)?(\d\d:[\d:.]+)Z?$/;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:T([\d:.]+)Z?)?$/;

/** Long whole numbers keep their digits; others lose the noise of 0.10000000000000001. */
function numberText(stored: string): string {
  return /^\d+$/.test(stored) ? stored : String(Number(stored));
}

function clockOf(milliseconds: number, style: Style): Value {
  if (!(milliseconds >= 0)) return { text: '#NUM!' };
  const seconds = Math.round(milliseconds / 1000);
  const rest = [Math.floor(seconds / 60) % 60, seconds % 60].map((n) => String(n).padStart(2, '0'));
  const text = [Math.floor(seconds / 3600), ...rest].join(':');
  return { text, kind: style === 'h:mm' ? style : 'h:mm:ss' };
}

/** A workbook's dates have no zone, so they are reckoned as if they were UTC. */
function dateOf(milliseconds: number): Value {
  const time = 1000 * Math.round(milliseconds / 1000);
  if (!(Math.abs(time) < END_OF_TIME)) return { text: '#NUM!' };
  const text = new Date(time).toISOString().replace('T', ' ');
  return { text: text.slice(0, time % DAY_MS === 0 ? 10 : 19), kind: 'date' };
}

function fromNumber(stored: string, style: Style, { countsFrom1904 }: Workbook): Value {
  const days = Number(stored);
  if (Number.isNaN(days)) return { text: stored };
  if (style === 'number') return { text: numberText(stored) };
  const isTime = style.startsWith('h:') ? days < LONGEST_DAYS : style !== 'date' && days < 1;
  if (isTime) return clockOf(days * DAY_MS, style);
  return dateOf((countsFrom1904 ? DAY_ZERO_OF_1904 : DAY_ZERO) + days * DAY_MS);
}

/** Any other form, such as a time with an offset, is left to the reader of its column. */
function fromIso(stored: string, style: Style): Value {
  const clock = ISO_TIME.exec(stored);
  if (clock && style !== 'date') return clockOf(Date.parse(`1970-01-01T${clock[1]}Z`), style);
  const date = ISO_DATE.exec(stored);
  return date ? dateOf(Date.parse(`${date[1]}T${date[2] || '00:00'}Z`)) : { text: stored };
}

/** A formula's cell holds its last result, and an error's holds the likes of #N/A. */
export function valueOf({ type, style, value }: StoredCell, workbook: Workbook): Value {
  if (type === 'str' || type === 'inlineStr') return { text: unescaped(value) };
  const stored = value.trim();
  if (stored === '') return { text: '' };
  switch (type) {
    case 's': {
      const position = /^\d+$/.test(stored) ? Number(stored) : Infinity;
      if (position < workbook.sharedCount) return { text: workbook.texts.at(position), position };
      throw new Error('A cell refers to a string that is not there.');
    }
    case 'b':
      return { text: String(/^(?:1|true)$/i.test(stored)) };
    case 'd':
      return fromIso(stored, style);
    case 'e':
      return { text: stored };
    default:
      return fromNumber(stored, style, workbook);
  }
}
