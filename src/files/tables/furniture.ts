import { numberOf } from '../cells/numbers.js';
import { isBlank, keyOf, plain } from '../cells/text.js';

const TOTAL = /^(?:(?:grand|sub)[ -]?)?(?:totals?|कुल)(?:$|:| \D)/i;
const REMARK = /^(?:#\s|```|(?:report|generated|exported|printed|source|notes?|page|end of)[ :])/i;
/** Tools mark their rows of labels and types so. A run of # alone is a number too wide to show. */
const COMMENT = /^(?:##+|\/\/) ?\p{L}/u;
const UNIT =
  /^(?:[([].*[)\]]|#[a-z][\w+ ]*|%|[ymdhs]+(?:[-/.: ][ymdhs]+)+|0\/1|y(?:es)?\/no?|units?|text|date|number|count|code|years?|yrs?|months?|weeks?|days?|hours?|min(?:ute)?s?|sec(?:ond)?s?|ms|s|kg|g|cm|km|m|inr|usd|rs)$/i;
/** Most rows open with an id that none of the above can, and need no closer look. */
const MAY_OPEN_FURNITURE = /^(?:$|[^a-z0-9]|to|gr|su|re|ge|ex|pr|so|no|pa|en)/i;
/** By character code, whether that alone shows it, which is quicker to look up than a pattern is. */
const OPENS_DATA = Array.from({ length: 128 }, (_, code) =>
  /[^\W_tgsrepn]/i.test(String.fromCharCode(code)),
);

/** Whether a row only gives its columns' units. */
export function isUnitsRow(cells: readonly string[]): boolean {
  const filled = cells.map(plain).filter((cell) => !isBlank(cell));
  return filled.length > 0 && filled.every((cell) => UNIT.test(cell));
}

export type Furniture = 'empty' | 'totals' | 'a remark' | 'the header again';

/** What a row is, if it is there for the eye and holds no data. */
export function furnitureOf(
  cells: readonly string[],
  header: readonly string[],
): Furniture | undefined {
  const first = cells[0] ?? '';
  const isData =
    (first !== '' && OPENS_DATA[first.charCodeAt(0)]) || !MAY_OPEN_FURNITURE.test(first);
  if (isData && first !== header[0]) return undefined;
  const [label, ...others] = cells.map(plain).filter((cell) => !/^[-=_]*$/.test(cell));
  if (!label) return 'empty';
  if (COMMENT.test(label)) return 'a remark';
  if (others.length === 0 && REMARK.test(label)) return 'a remark';
  const isFigure = (cell: string): boolean =>
    isBlank(cell) || numberOf(cell, 'point') !== undefined;
  if (TOTAL.test(label) && others.every(isFigure)) return 'totals';
  const repeats = header.every((name, position) => keyOf(name) === keyOf(cells[position] ?? ''));
  return repeats ? 'the header again' : undefined;
}
