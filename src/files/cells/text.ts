import { LIMITS } from '../limits.js';
import { CellError } from './errors.js';

const NOT_PLAIN = /[^ -~]/;
/** Joiners are not among them: Indic and Persian spelling needs those. */
const INVISIBLE =
  /[\u00ad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]|[^\P{Cc}\s]/gu;
const DIGIT = /\p{Nd}/u;

/** What programs write for nothing: dashes, and the errors of spreadsheets. */
const NOTHING =
  /^(?:[-–—]*|#(?:n\/a|n\/d|nv|div\/0!|value!|ref!|name\?|num!|null!|spill!|calc!|error!)|err:\d{3})$/i;
/** What people write for nothing. "None" is an answer, as to a question on schooling. */
const NO_ANSWER = /^(?:n\/a|n\.a\.?|na|<na>|nan|nat|null|\\n|\(blank\)|\.|\?)$/i;
const LONGEST_BLANK = 8;

const YES = new Set([
  'yes',
  'true',
  'y',
  't',
  'oui',
  'vrai',
  'sí',
  'verdadero',
  'wahr',
  'ja',
  'sim',
  'ndiyo',
  'haan',
  'हाँ',
  'हां',
  'होय',
  'হ্যাঁ',
  'نعم',
]);
const NO = new Set([
  'no',
  'false',
  'n',
  'f',
  'non',
  'faux',
  'falso',
  'falsch',
  'nein',
  'não',
  'hapana',
  'nahi',
  'नहीं',
  'नाही',
  'না',
  'لا',
  'tidak',
]);

/** Text without the spaces around it or invisible marks, in one Unicode form. */
export function tidy(text: string): string {
  if (!NOT_PLAIN.test(text)) return text.trim();
  return text.replace(INVISIBLE, '').normalize('NFC').trim();
}

/** Takes tidy text. */
export function isBlank(text: string): boolean {
  return text.length <= LONGEST_BLANK && (NOTHING.test(text) || NO_ANSWER.test(text));
}

/** Whether a level says that a question got no answer. Among numbers it is a blank. */
export function isNoAnswer(level: string): boolean {
  return /^(?:refused?|declined|unknown|missing|dk|nk|unsure|do(?:es)?(?: not|n'?t) know|no (?:answer|response)|not (?:known|stated|given|recorded|available|applicable|sure)|prefer not to \w+)$/.test(
    level,
  );
}

function digitValue(digit: string): string {
  // Unicode keeps each script's digits together, from zero to nine.
  const code = digit.codePointAt(0) ?? 0;
  let zero = code;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return String((code - zero) % 10);
}

/** An id is the same id in the digits of any script. */
export function withAsciiDigits(text: string): string {
  return NOT_PLAIN.test(text) ? text.replace(/[^\P{Nd}0-9]/gu, digitValue) : text;
}

/** Tidy text with ASCII digits, signs and spaces in place of their look-alikes. */
export function plain(text: string): string {
  if (!NOT_PLAIN.test(text)) return text.trim();
  return withAsciiDigits(tidy(text).normalize('NFKC'))
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replaceAll('\u066b', '.')
    .replaceAll('\u066c', ' ')
    .replaceAll('’', "'");
}

/** The one spelling of all that differ only in case, spacing or Unicode form. */
export function levelOf(text: string): string {
  const level = plain(text.replace(/[\u200c\u200d]/g, ''))
    .toLowerCase()
    .normalize('NFC')
    .replace(/\s+/g, ' ')
    .replace(/ ?([-/+<>=,&]) ?/g, '$1')
    .replace(/(?<=\p{L}{2})\.$/u, '');
  if (level === 'true') return 'yes';
  return level === 'false' ? 'no' : level;
}

/** A header or keyword, with nothing but its letters and digits. */
export function keyOf(text: string): string {
  return plain(text)
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '');
}

/** The words of a header or a code in lower case, however they were joined. */
export function wordsOf(text: string): string[] {
  const spaced = plain(text).replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? [];
}

/** 1 for a word that means yes, and 0 for one that means no. Takes a level. */
export function truthOf(level: string): number | undefined {
  if (YES.has(level)) return 1;
  return NO.has(level) ? 0 : undefined;
}

/** A name or the like. "Na" and "Nan" are people's names, so they stay. */
export function parseText(cell: string): string | null {
  const text = tidy(cell);
  return NOTHING.test(text) || /^(?:[nN]\/[aA]|NA|NULL|null|NaN)$/.test(text) ? null : text;
}

export function parseCategory(cell: string): string | null {
  return isBlank(plain(cell)) ? null : tidy(cell);
}

/** Ids are text: 007 is not 7. */
export function parseId(cell: string): string | null {
  const id = tidy(cell);
  if (NOTHING.test(id)) return null;
  if (id.length > LIMITS.idLength) {
    throw new CellError(`is too long for an id. Use at most ${LIMITS.idLength} characters.`);
  }
  if (/^\d[.,]\d+E\+\d+$/.test(id)) {
    throw new CellError('has lost digits in a spreadsheet. Export the column again, as text.');
  }
  return detached(id);
}

/** A copy that does not keep alive the block of the file from which the text was cut. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}
