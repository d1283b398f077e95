import type { Feature } from '../../engine/cohort/people.js';
import { isMonthOfYear } from '../cells/dates.js';
import { amountIn, numberOf } from '../cells/numbers.js';
import { looksLikePhone } from '../cells/phones.js';
import { detached, isBlank, isNoAnswer, levelOf, plain, truthOf } from '../cells/text.js';
import { looksLikeDate } from '../cells/times.js';
import { formatCount, LIMITS } from '../limits.js';
import { NumberTally } from './numbers.js';

/** Fewer values than this may all differ by chance. */
const FEWEST_TO_IDENTIFY = 20;
const NEARLY_ALL = 0.9;
const STRAY_SHARE = 0.1;
/** A column with no more distinct numbers than this may be a scale with some bands in it. */
const MOST_SCALE_POINTS = 20;
const BAND = /^[<>≤≥]=?\d|\d\+$|^\d+-\d+$/;
/** Too long for a measure, or so long that a spreadsheet has cut it short. */
const LONG_NUMBER = /^\s*(?:\d{16,}|\d[.,]\d+E\+?(?:0?9|[1-9]\d))\s*$/i;
const COORDINATES = /^-?\d{1,3}\.\d{3,}[ ,]+-?\d{1,3}\.\d{3,}/;
const ADDRESS_ONLINE = /^\S+@\S+\.\S+$|^https?:/;
/** Two or three words of letters, as a name has; or a long run of letters and digits, as a code has. */
const NAME_OR_CODE =
  /^[\p{L}\p{M}.]{3,}(?: [\p{L}\p{M}.]{3,}){1,2}$|^(?=.*\d{3})(?=.*\p{L})\S{6,}$/u;
/** A sentence that fewer people than this share is someone's note, and not a choice on a form. */
const SENTENCE = { words: 5, sharedBy: 5, share: 0.2 };
export const MOST_REMEMBERED = 1_000;

export type Verdict = { readonly kind: Feature['kind'] } | { readonly leftOut: string };

/** A cell as a number, a level or a blank. */
export function featureValue(text: string): number | string | null {
  return numberOf(text, 'point') ?? (isBlank(plain(text)) ? null : levelOf(text));
}

/** Counts what a column holds, to decide its kind. The order of the cells makes no difference. */
export class FeatureTally {
  readonly numbers = new NumberTally();
  rows = 0;
  wordCount = 0;
  /** Each word's count, until there are too many words to be a category. */
  private readonly words = new Map<string, number>();
  private identifying = 0;

  get filled(): number {
    return this.numbers.count + this.wordCount;
  }

  add(text: string, times = 1): void {
    const value = featureValue(text);
    this.rows += times;
    if (text.length > 6 && (looksLikePhone(text) || LONG_NUMBER.test(text)))
      this.identifying += times;
    if (typeof value === 'number') this.numbers.add(value, times);
    else if (value !== null) {
      this.wordCount += times;
      const count = this.words.get(value);
      if (this.words.size <= LIMITS.levels)
        this.words.set(count ? value : detached(value), (count ?? 0) + times);
    }
  }

  verdict(): Verdict {
    const { filled } = this;
    if (filled === 0) return { leftOut: 'it is blank' };
    if (this.identifying > filled / 2)
      return { leftOut: 'it looks like phones or identity numbers' };
    if (this.isYesOrNo() || this.isNumeric()) return { kind: 'number' };
    const leftOut = this.faultOfWords();
    return leftOut ? { leftOut } : { kind: 'category' };
  }

  /** The cells whose word fits. */
  countWords(fits: (word: string, times: number) => boolean): number {
    let count = 0;
    for (const [word, times] of this.words) if (fits(word, times)) count += times;
    return count;
  }

  hasManyWords(): boolean {
    return this.words.size > MOST_REMEMBERED;
  }

  isMostlyDistinct(): boolean {
    return this.wordCount > this.numbers.count
      ? this.words.size > this.wordCount / 2
      : this.numbers.areMostlyDistinct();
  }

  /** The one unit of a column of the likes of "18 yrs", which is numeric without it. */
  unit(): string | undefined {
    const counts = new Map<string, number>();
    for (const [word, times] of this.words) {
      const unit = /^[+-]?\d/.test(word) ? amountIn(word)?.unit : undefined;
      if (unit !== undefined) counts.set(unit, (counts.get(unit) ?? 0) + times);
    }
    const [unit, count] =
      [...counts].sort(([a, m], [b, n]) => n - m || a.localeCompare(b)).at(0) ?? [];
    if (count === undefined) return undefined;
    const strays = this.wordCount - count - this.countWords(isNoAnswer);
    return strays <= STRAY_SHARE * this.filled &&
      this.countWords((word) => /\d ?\+|[<>]|\d-\d/.test(word)) === 0
      ? unit
      : undefined;
  }

  private faultOfWords(): string | undefined {
    const { filled, wordCount, words } = this;
    const isMostly = (fits: (word: string) => boolean): boolean =>
      this.countWords(fits) > filled / 2;
    if (words.size > LIMITS.levels)
      return `it has over ${formatCount(LIMITS.levels)} different values`;
    if (isMostly((word) => looksLikeDate(word) || isMonthOfYear(word))) return 'it holds dates';
    if (isMostly((word) => COORDINATES.test(word))) return 'it locates people';
    const isNote = (word: string, times: number): boolean =>
      times < SENTENCE.sharedBy && word.split(/[ ,]/, SENTENCE.words).length === SENTENCE.words;
    if (this.countWords(isNote) >= SENTENCE.share * filled) return 'it is free text';
    const allDiffer = words.size >= NEARLY_ALL * wordCount && wordCount > filled / 2;
    // Where many rows have only a few cells, those differ by no chance.
    const isTelling =
      filled >= FEWEST_TO_IDENTIFY ||
      (this.rows >= FEWEST_TO_IDENTIFY && isMostly((word) => NAME_OR_CODE.test(word)));
    return (allDiffer && isTelling) || isMostly((word) => ADDRESS_ONLINE.test(word))
      ? 'it identifies people'
      : undefined;
  }

  /** A lone "f" or "n" is more likely female or north. */
  private isYesOrNo(): boolean {
    const answers = this.countWords((word) => word !== 'f' && truthOf(word) !== undefined);
    const isBinary = [...this.numbers.distinct].every((value) => value === 0 || value === 1);
    return isBinary && answers === this.wordCount;
  }

  private isNumeric(): boolean {
    const { count, distinct } = this.numbers;
    const strays = this.wordCount - this.countWords(isNoAnswer);
    if (count <= strays || count === 0) return false;
    if (distinct.size > MOST_SCALE_POINTS) return true;
    if (this.countWords((word) => BAND.test(word)) > 1) return false;
    return strays <= Math.max(1, STRAY_SHARE * this.filled);
  }
}

/** Feeds a tally. Most columns repeat a few texts, and each of those is read only once. */
export class RepeatedTexts {
  private readonly counts = new Map<string, { times: number }>();
  private readonly tally = new FeatureTally();

  add(text: string): void {
    const count = this.counts.get(text);
    if (count) count.times++;
    else if (this.counts.size < MOST_REMEMBERED) this.counts.set(detached(text), { times: 1 });
    else this.tally.add(text);
  }

  close(): FeatureTally {
    for (const [text, { times }] of this.counts) this.tally.add(text, times);
    this.counts.clear();
    return this.tally;
  }
}
