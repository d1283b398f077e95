import { Ambiguity, CellError } from './errors.js';
import { isBlank, levelOf, parseCategory, plain, truthOf } from './text.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const LONGEST_NUMBER = 60;
const WHOLE = /^-?\d{1,15}$/;
const DECIMAL = /^-?\d{1,20}\.\d{1,20}$/;
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Groups of two digits are Indian, as in 1,20,000. */
const WITH_POINT = /^[+-]?(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?(?:e[+-]?\d+)?$/i;
const SPACED = /^[+-]?[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?$/;

/** The digits, signs and marks of a cell, without its currency, percent sign or spaces. */
function figuresOf(text: string): string {
  const figures = text.replace(/^\p{Sc} ?| ?[\p{Sc}%]$/gu, '');
  return SPACED.test(figures) ? figures.replace(/[ ']/g, '') : figures;
}

/** The decimal mark that a cell proves its column to use, if it proves one. */
export function markShownBy(cell: string): DecimalMark | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  const figures = figuresOf(plain(cell));
  if (!/\d[.,]\d/.test(figures) || EITHER_WAY.test(figures)) return undefined;
  if (WITH_POINT.test(figures)) return 'point';
  return WITH_COMMA.test(figures) ? 'comma' : undefined;
}

/** A finite number, or undefined. Only the likes of 1,234 and 1.234 need the column's `mark`. */
export function numberOf(cell: string, mark: DecimalMark | undefined): number | undefined {
  if (WHOLE.test(cell) || (mark === 'point' && DECIMAL.test(cell))) return Number(cell) + 0;
  // Made plain, 10² would read as 102.
  if (cell.length > LONGEST_NUMBER || /\p{No}/u.test(cell)) return undefined;
  const text = plain(cell);
  const figures = figuresOf(text);
  if (!/\d/.test(figures)) return undefined;

  let value = NaN;
  const eitherWay = EITHER_WAY.test(figures);
  if (eitherWay && !mark) throw new Ambiguity('decimal');
  if (eitherWay ? mark === 'point' : WITH_POINT.test(figures)) {
    value = Number(figures.replaceAll(',', ''));
  } else if (WITH_COMMA.test(figures)) {
    value = Number(figures.replaceAll('.', '').replace(',', '.'));
  }
  // Moving the exponent keeps 7% equal to 0.07, which dividing would not always do.
  if (text.endsWith('%')) value = Number(`${value}e-2`);
  return Number.isFinite(value) ? value + 0 : undefined;
}

const WITH_UNIT = /^([+-]?\d[\d.,]*) ?(\p{L}[\p{L}\p{M}/ ]{0,11})\.?$/u;
const UNIT_NAMES = [
  /^(?:y|yrs?|years?)(?: old)?$/,
  /^(?:w|wks?|weeks?)$/,
  /^(?:mos?|mths?|months?)$/,
  /^(?:d|days?)$/,
];

/** The parts of the likes of "45.5 kg". The spellings of one unit give one `unit`. */
export function amountIn(cell: string): { figures: string; unit: string } | undefined {
  const [, figures, word] = WITH_UNIT.exec(plain(cell).toLowerCase()) ?? [];
  if (!figures || /^(?:st|nd|rd|th|[ap]m|[a-ce-fh-kn-rt-vxz]|plus|(?:or|and) .*)$/.test(word))
    return undefined;
  // The likes of 4G are a phone's kind, and not grams.
  if (word === 'g' && figures.length === 1) return undefined;
  return {
    figures,
    unit: UNIT_NAMES.find((names) => names.test(word))?.source ?? word.replace(/s$/, ''),
  };
}

/** A word stays as it is: a later file may show the column to be a category after all. */
export function parseNumeric(
  cell: string,
  { decimal }: { decimal?: DecimalMark },
): number | string | null {
  return numberOf(cell, decimal) ?? parseCategory(cell);
}

/** For values that are never in the thousands, so that any mark is a decimal one. */
export function smallNumberOf(cell: string): number | undefined {
  return numberOf(cell, cell.includes(',') ? 'comma' : 'point');
}

/** A whole number from 0 to `highest`. Yes is 1, and no is 0. */
export function parseCode(cell: string, highest: number): number | null {
  if (isBlank(plain(cell))) return null;
  const code = smallNumberOf(cell) ?? truthOf(levelOf(cell));
  if (code !== undefined && Number.isInteger(code) && code >= 0 && code <= highest) return code;
  const cause =
    code !== undefined && Number.isInteger(code) ? 'out of range' : 'not a whole number';
  throw new CellError(`is ${cause}. Use 0 to ${highest}, or leave it blank.`);
}

export function parseProbability(cell: string): number | null {
  const value = smallNumberOf(cell);
  if (value !== undefined && value >= 0 && value <= 1) return value;
  if (isBlank(plain(cell))) return null;
  const cause = value === undefined ? 'not a number' : 'out of range';
  throw new CellError(`is ${cause}. Use a probability from 0 to 1, or leave it blank.`);
}
