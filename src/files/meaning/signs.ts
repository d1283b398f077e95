import type { Status } from '../../engine/cohort/people.js';
import { DATE_ORDERS } from '../cells/dates.js';
import { CellError } from '../cells/errors.js';
import { isBlank, keyOf, plain, tidy } from '../cells/text.js';
import { looksLikeDate, parseAnyTime } from '../cells/times.js';
import { answerIn, parseStatus } from '../cells/words.js';
import { Zone } from '../cells/zone.js';
import type { Column } from '../columns/column.js';
import type { Role } from '../columns/roles.js';
import type { Hold } from '../settings.js';
import { stopInText, strongStopIn, weakStopIn } from './stop-words.js';
import { ACTIVE } from './suspicion.js';
import type { Suspicion } from './suspicion.js';

/** What one cell says against calling someone. */
export interface Sign {
  readonly status: Status;
  /** Absent if the status is sure. */
  readonly doubt?: Pick<Hold, 'cause' | 'value'>;
}

const LONGEST_CODE = 60;
const LONGEST_VALUE = 120;
const HARMLESS = new RegExp(
  '^(?:a|alive|living|live(?:birth|born)?|bornalive|enroll?ed|registered|optedin|open|new|' +
    'ongoing|inprogress|pending|approved|received|pregnant|(?:ante|post)natal|postpartum|lactating|delivered|normal|healthy|well|ok|' +
    '(?:over)?due|losttofollowup|ltfu|none|nil|notapplicable|notyet|' +
    '(?:no|not|never)(?:optedout|optout|dead|deceased|stopped|deleted|voided|closed|dnd|blocked))$',
);
/** Databases fill a date that never came with one of these. */
const NO_DATE = /^(?:0000|0001|1899|1900|1970-01-01|9999)\b|^0?1\/0?1\/(?:1900|1970)\b/;

function isDate(text: string): boolean {
  return looksLikeDate(text) || /^(?:[34]\d{4}(?:\.\d+)?|1\d{9}(?:\d{3})?)$/.test(text);
}

/** Whether a date is still to come, whichever way it can be read. */
function isFuture(text: string, { calendar }: Column, now: number): boolean {
  const times = DATE_ORDERS.flatMap((dateOrder) => {
    try {
      return parseAnyTime(text, new Zone(), { dateOrder, calendar })?.at ?? [];
    } catch (error) {
      if (error instanceof CellError) return [];
      throw error;
    }
  });
  return times.length > 0 && Math.min(...times) > now;
}

function isHarmless(text: string): boolean {
  return (
    answerIn(text) === 0 ||
    [ACTIVE, HARMLESS].some((words) => words.test(keyOf(text))) ||
    NO_DATE.test(text)
  );
}

export function doubtful(status: Status | undefined, text: string): Sign | null {
  if (!status) return null;
  const cause = isDate(text) ? 'date' : text.length > LONGEST_CODE ? 'text' : 'code';
  return { status, doubt: { cause, value: text.slice(0, LONGEST_VALUE) } };
}

/** In a column whose role is a stop. A cell that is neither a yes nor a no holds the person. */
export function sureSign(text: string, role: Role, status: Status): Sign | null {
  const answer = isDate(text) && !NO_DATE.test(text) ? 1 : answerIn(text);
  if (answer === (role === 'consent' ? 0 : 1)) return { status };
  if (answer !== undefined || isHarmless(text)) return null;
  const named = parseStatus(text);
  return named === status ? { status } : doubtful(status, text);
}

export function doubtfulSign(
  text: string,
  column: Column,
  { marks, status }: Suspicion,
  now: number,
): Sign | null {
  const isCode = text.length <= LONGEST_CODE;
  const named = isCode ? (strongStopIn(text) ?? weakStopIn(text)) : stopInText(text)?.status;
  if (marks === 'no')
    return doubtful(answerIn(text) === 0 || /^no[nt]?\b/i.test(text) ? status : named, text);
  if (isHarmless(text)) return null;
  // Under "Date of death", the header says more than a cell such as "closed".
  if (marks === 'all') return doubtful(status === 'unknown' ? (named ?? status) : status, text);
  const isPast = isDate(text) && !isFuture(text, column, now);
  const isYes = answerIn(text) === 1 || /^(?:\d|[x✓✔])$/i.test(text);
  const isMarked = marks !== 'words' && (isPast || (marks === 'yes' && isYes));
  return doubtful(isMarked ? status : named, text);
}

/** In a name, a note or any other column that is not about stops. */
export function signInText(text: string, asCode: boolean): Sign | null {
  const status = asCode && text.length <= LONGEST_CODE ? strongStopIn(text) : undefined;
  const found = status ? { status, clause: text } : stopInText(text);
  if (!found) return null;
  return {
    status: found.status,
    doubt: { cause: 'text', value: tidy(found.clause).slice(0, LONGEST_VALUE) },
  };
}

/** In a column of a history or a log whose header names a stop. */
export function signInMark(text: string, status: Status): Sign | null {
  if (isBlank(plain(text)) || isHarmless(text)) return null;
  return { status, doubt: { cause: 'text', value: text.slice(0, LONGEST_VALUE) } };
}
