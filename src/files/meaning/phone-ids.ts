import { getCountries, isValidPhoneNumber } from 'libphonenumber-js/mobile';
import type { CountryCode } from 'libphonenumber-js/mobile';
import { CellError } from '../cells/errors.js';
import { countryCode, parsePhone, phoneKey, SHORTEST_INTERNATIONAL } from '../cells/phones.js';
import { detached, plain } from '../cells/text.js';
import { LIMITS } from '../limits.js';

/** No shorter number is taken for a phone, since any small id would match part of one. */
const FEWEST_DIGITS = 7;
const MOST_DIGITS = 17;
const HAS_ENOUGH_DIGITS = new RegExp(`^(?:\\P{Nd}*\\p{Nd}){${FEWEST_DIGITS}}`, 'u');
const MARKED_AS_PHONE = /^'?(?:tel:|whatsapp:|\(?\+|\(\d{2,5}\))/i;
const NUMBER = /^'?(\d[\d ().-]*?)(?:\.00?)?$/;
/** With the zero that is dialled first, or grouped as in North America. */
const AS_DIALLED = /^'?(?:0|\d{3}[ .-]\d{3}[ .-]\d{4}$)/;
const SAMPLE = 100;
/** Real lists have slips and landlines. Of random ten-digit numbers, about a third are India's. */
const VALID_SHARE = 0.6;
/** It takes more to be sure of an unnamed country, since there are some 240 to try. */
const FOR_ANY_COUNTRY = { numbers: 10, digits: 9, share: 0.9 };
/** Where mobiles are nearly always written with neither a zero nor a country code. */
const USUAL_COUNTRY = 'IN';
/** Registry numbers are handed out in turn, so they lie close together. Phones do not. */
const SERIAL = { medianGap: 20, sharedDigits: 3, fewestForSpan: 5 };

/** Ids that are numbers of one length and first digit, written in one way. */
interface Series {
  readonly length: number;
  readonly asDialled: boolean;
  readonly sample: { digits: string; phone: string | null }[];
  count: number;
  lowest: number;
  highest: number;
}

/** A phone's stored form, or null if the text is none. */
export function phoneIn(text: string, country?: string): string | null {
  try {
    return parsePhone(text, country);
  } catch (error) {
    if (error instanceof CellError) return null;
    throw error;
  }
}

function numberIn(text: string): { key: string; digits: string; asDialled: boolean } | undefined {
  const digits = NUMBER.exec(text)?.[1].replace(/\D/g, '');
  if (digits === undefined || digits.length > MOST_DIGITS) return undefined;
  const asDialled = AS_DIALLED.test(text);
  return { key: `${digits.length} ${digits[0]} ${asDialled}`, digits, asDialled };
}

/** It may have a letter before it, or a child's number after it, or lack the country code. */
function holdsPhone(text: string, phone: string | null): boolean {
  const key = phone === null ? '' : phoneKey(phone);
  if (key.length < FEWEST_DIGITS) return false;
  const digits = text.replace(/\D/g, '').replace(/^0+/, '');
  return digits.includes(key) || (digits.length >= FOR_ANY_COUNTRY.digits && key.endsWith(digits));
}

function isSerial({ sample, length, count, lowest, highest }: Series): boolean {
  const numbers = [...new Set(sample.map(({ digits }) => Number(digits)))].sort((a, b) => a - b);
  const gaps = numbers.slice(1).map((number, k) => number - numbers[k]);
  const medianGap = gaps.sort((a, b) => a - b).at(Math.floor(gaps.length / 2)) ?? Infinity;
  const isNarrow = highest - lowest < 10 ** (length - SERIAL.sharedDigits);
  return medianGap <= SERIAL.medianGap || (count >= SERIAL.fewestForSpan && isNarrow);
}

/** Whether a share are mobile numbers of a country or, with none, begin with a country's code. */
function areMobiles(series: readonly Series[], share: number, country?: CountryCode): boolean {
  let allowed = (1 - share) * series.reduce((all, { count }) => all + count, 0);
  for (const { sample, count } of series) {
    for (const { digits } of sample) {
      if (isValidPhoneNumber(country ? digits : `+${digits.replace(/^00/, '')}`, country)) continue;
      if ((allowed -= count / sample.length) < 0) return false;
    }
  }
  return true;
}

const hasPhones = ({ sample }: Series): boolean => sample.some(({ phone }) => phone !== null);

/**
 * Tells ids that are phones from ids that only look like numbers. An id that is written as a phone,
 * or that holds the person's own, is one. Plain digits can be told only from the company they keep,
 * so every id must be passed to `see` before any is asked about.
 */
export class PhoneIds {
  private readonly series = new Map<string, Series>();
  private judged?: ReadonlySet<Series>;

  constructor(private readonly country?: string) {}

  /** How many of the ids seen were numbers that are long enough. */
  get numbers(): number {
    return [...this.series.values()].reduce((all, { count }) => all + count, 0);
  }

  /** `phone` may be a cell as it was written. */
  see(id: string, phone: string | null): void {
    const number =
      id.length <= LIMITS.idLength && HAS_ENOUGH_DIGITS.test(id) ? numberIn(plain(id)) : undefined;
    if (!number) return;
    const { key, digits, asDialled } = number;
    const [length, value] = [digits.length, Number(digits)];
    let series = this.series.get(key);
    if (!series) {
      series = { length, asDialled, sample: [], count: 0, lowest: value, highest: value };
      this.series.set(key, series);
    }
    series.lowest = Math.min(series.lowest, value);
    series.highest = Math.max(series.highest, value);
    if (series.count++ < SAMPLE)
      series.sample.push({ digits: detached(digits), phone: phoneIn(phone ?? '') });
  }

  /** `phone` is the person's own, in its stored form. */
  isPhone(id: string, phone: string | null): boolean {
    if (!HAS_ENOUGH_DIGITS.test(id)) return false;
    const text = plain(id);
    if (MARKED_AS_PHONE.test(text) || holdsPhone(text, phone)) return true;
    const series = this.series.get(numberIn(text)?.key ?? '');
    return series !== undefined && (this.judged ??= this.judge()).has(series);
  }

  private judge(): Set<Series> {
    const all = [...this.series.values()];
    const serial = all.filter(isSerial);
    const scattered = all.filter((series) => !serial.includes(series));
    const formOf = ({ length, asDialled }: Series): string => `${length} ${asDialled}`;
    return new Set([
      ...all.filter((series) => this.areTheirOwn(series)),
      ...serial.filter((series) => !hasPhones(series) && this.arePhones([series], false)),
      ...[...new Set(scattered.map(formOf))].flatMap((form) =>
        this.phonesAmong(scattered.filter((series) => formOf(series) === form)),
      ),
    ]);
  }

  /** Where most ids are their owners' phones, the rest are phones that have changed, or are blank. */
  private areTheirOwn({ sample }: Series): boolean {
    const given = sample.filter(({ phone }) => phone !== null);
    const own = given.filter(({ digits, phone }) => holdsPhone(digits, phone));
    return own.length > 0 && 2 * own.length >= given.length;
  }

  /**
   * Random numbers that begin with a 9 look like phones too, so all first digits are judged as one.
   * A single one may be left out, as a registry's numbers that share the column with phones.
   */
  private phonesAmong(alike: Series[]): Series[] {
    const count = alike.reduce((all, series) => all + series.count, 0);
    const { numbers, digits } = FOR_ANY_COUNTRY;
    const anywhere = count >= numbers && alike[0].length >= digits && !alike.some(hasPhones);
    if (this.arePhones(alike, anywhere)) return alike;
    const phones = alike.filter((series) => this.arePhones([series], false));
    return phones.length === alike.length - 1 ? phones : [];
  }

  private arePhones(series: readonly Series[], anywhere: boolean): boolean {
    const [{ length, asDialled }] = series;
    const others = this.country === undefined && (anywhere || asDialled) ? getCountries() : [];
    return (
      (length >= SHORTEST_INTERNATIONAL && areMobiles(series, VALID_SHARE)) ||
      areMobiles(series, VALID_SHARE, countryCode(this.country ?? USUAL_COUNTRY)) ||
      others.some((country) => areMobiles(series, FOR_ANY_COUNTRY.share, country))
    );
  }
}
