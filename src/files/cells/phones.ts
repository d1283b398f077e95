import {
  getCountries,
  getCountryCallingCode,
  isSupportedCountry,
  parsePhoneNumberFromString,
} from 'libphonenumber-js';
import type { CountryCode } from 'libphonenumber-js';
import { InputError } from '../../engine/input-error.js';
import { CellError } from './errors.js';
import { isBlank, plain } from './text.js';

const CALLING_CODES = new Set<string>(getCountries().map((code) => getCountryCallingCode(code)));
const SCHEME = /^(?:tel|whatsapp):|^'/i;
const EXPONENT = /^\d[.,](\d+)E\+?(\d+)$/i;
const DIGITS = /^\+?\d{6,15}$/;
const PHONE_SHAPED = /^(?:tel:)?[+(]{0,2}(?:\d[ ()-]{0,3}){9,15}(?:\.0)?$/;
/** Such as an income of 10001-15000. */
const BAND_OF_AMOUNTS = /^\d+ ?- ?\d+(?:00|99)$/;
/** With fewer digits, a number that lacks a plus sign is taken to lack its country code too. */
export const SHORTEST_INTERNATIONAL = 11;

export function countryCode(country: string): CountryCode {
  const code = country.toUpperCase();
  if (isSupportedCountry(code)) return code;
  throw new InputError(
    `${JSON.stringify(country)} is not a country. Use its two letters, such as IN or KE.`,
  );
}

function digitsOf(text: string): string {
  const exponent = EXPONENT.exec(text);
  if (exponent && exponent[1].length < Number(exponent[2])) {
    throw new CellError('has lost digits in a spreadsheet. Export the column again, as text.');
  }
  if (exponent) return String(Number(text.replace(',', '.')));
  return text
    .replace(/^(\+?\d+)[.,]00?$/, '$1')
    .replace(/(?<=^\+\d{1,3} ?)\(0\)/, '')
    .replace(/[ ().-]|,(?=\d{2,3}\b)/g, '')
    .replace(/^00/, '+');
}

/** The one stored form: E.164 where the country is known, and otherwise the digits as dialled. */
export function parsePhone(cell: string, country?: string): string | null {
  const text = plain(cell).replace(SCHEME, '');
  if (isBlank(text)) return null;
  const digits = digitsOf(text);
  if (!DIGITS.test(digits)) throw new CellError('is not a phone number. Write one, in digits.');
  if (digits.startsWith('+')) return digits;

  const national = country ? parsePhoneNumberFromString(digits, countryCode(country)) : undefined;
  if (national?.isPossible()) return national.number;
  if (digits.length < SHORTEST_INTERNATIONAL) return digits;
  const international = parsePhoneNumberFromString(`+${digits}`);
  return international?.isValid() ? international.number : digits;
}

/** What a phone's forms have in common: its digits after the country code or the leading zero. */
export function phoneKey(phone: string): string {
  let start = 0;
  if (phone.startsWith('+')) {
    start = [2, 3, 4].find((end) => CALLING_CODES.has(phone.slice(1, end))) ?? 1;
  }
  return phone.slice(start).replace(/^0+/, '');
}

/** Two phones with one key are the same, unless they name different countries. */
export function samePhone(a: string, b: string): boolean {
  return a.startsWith('+') && b.startsWith('+') ? a === b : phoneKey(a) === phoneKey(b);
}

/** For telling a column of phones, under any header, from a feature. */
export function looksLikePhone(cell: string): boolean {
  if (cell.length < 9) return false;
  const text = plain(cell);
  return PHONE_SHAPED.test(text) && !BAND_OF_AMOUNTS.test(text);
}
