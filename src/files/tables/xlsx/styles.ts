import { getFormatDateInfo, getFormatFromId, isDateFormat } from 'numfmt';
import type { Archive } from './archive.js';

/** What a cell's format shows its number as. The last two are times with no date. */
export type Style = 'number' | 'date' | 'date and time' | 'h:mm' | 'h:mm:ss';

/** The longest that Excel takes. */
const LONGEST_FORMAT = 255;
/** The standard makes these Thai dates, where numfmt has a fraction and a plain number. */
const THAI_DATES = [71, 81];

function styleOf(format: string): Style {
  if (format.length > LONGEST_FORMAT || !isDateFormat(format)) return 'number';
  const { year, day, hours, minutes, seconds } = getFormatDateInfo(format);
  if (!hours && !minutes && !seconds) return 'date';
  // The month is no guide beside a time: numfmt finds one in mm:ss.0.
  if (year || day) return 'date and time';
  return seconds || !hours ? 'h:mm:ss' : 'h:mm';
}

/** The styles that cells refer to by position. */
export async function readStyles(archive: Archive, path: string): Promise<Style[]> {
  // A workbook may give a format of its own any id, even one that is built in.
  const byId = new Map<number, Style>(THAI_DATES.map((id) => [id, 'date']));
  const ids: number[] = [];
  await archive.readListing(path, (tag, { numFmtId = '0', formatCode = '' }, parent) => {
    if (tag === 'numFmt' && parent === 'numFmts') byId.set(Number(numFmtId), styleOf(formatCode));
    if (tag === 'xf' && parent === 'cellXfs') ids.push(Number(numFmtId));
  });
  return ids.map((id) => byId.get(id) ?? styleOf(getFormatFromId(id)));
}
