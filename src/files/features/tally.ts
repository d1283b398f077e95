import type { Feature } from '../../engine/cohort/people.js';
import { numberOf } from '../cells/numbers.js';
import { looksLikePhone } from '../cells/phones.js';
import { detached, isBlank, levelOf, plain, truthOf } from '../cells/text.js';
import { looksLikeDate } from '../cells/times.js';
import { formatCount, LIMITS } from '../limits.js';

/** Fewer values than this may all differ by chance. */
const FEWEST_TO_IDENTIFY = 20;
const NEARLY_ALL = 0.9;
const STRAY_SHARE = 0.1;
/** A column with no more distinct numbers than this may be a scale with some bands in it. */
const MOST_SCALE_POINTS = 20;
const BAND = /^[<>≤≥]=?\d|\d\+$|^\d+-\d+$/;
export const MOST_REMEMBERED = 1_000;

export type Verdict = { readonly kind: Feature['kind'] } | { readonly leftOut: string };

/** A cell as a number, a level or a blank. */
export function featureValue(text: string): number | string | null {
  return numberOf(text, 'point') ?? (isBlank(plain(text)) ? null : levelOf(text));
}

/** Counts what a column holds, to decide its kind. The order of the cells makes no difference. */
export class FeatureTally {
  /** Each word's count, until there are too many words to be a category. */
  private readonly words = new Map<string, number>();
  private readonly scalePoints = new Set<number>();
  private readonly remembered = new Map<string, number | string | null>();
  private numberCount = 0;
  private wordCount = 0;
  private phoneCount = 0;

  add(text: string): number | string | null {
    let value = this.remembered.get(text);
    if (value === undefined) {
      value = featureValue(text);
      if (typeof value === 'string') value = detached(value);
      if (this.remembered.size < MOST_REMEMBERED) this.remembered.set(detached(text), value);
    }
    if (looksLikePhone(text)) this.phoneCount++;
    if (typeof value === 'number') {
      this.numberCount++;
      if (this.scalePoints.size <= MOST_SCALE_POINTS) this.scalePoints.add(value);
    } else if (value !== null) {
      this.wordCount++;
      if (this.words.size <= LIMITS.levels) this.words.set(value, (this.words.get(value) ?? 0) + 1);
    }
    return value;
  }

  verdict(): Verdict {
    const { numberCount, wordCount, words } = this;
    const filled = numberCount + wordCount;
    if (filled === 0) return { leftOut: 'it is blank' };
    if (this.phoneCount > filled / 2)
      return { leftOut: 'it looks like phones or identity numbers' };
    if (this.isYesOrNo() || this.isNumeric()) return { kind: 'number' };
    if (words.size > LIMITS.levels) {
      return { leftOut: `it has over ${formatCount(LIMITS.levels)} different values` };
    }
    if (this.countWords(looksLikeDate) > filled / 2) return { leftOut: 'it holds dates' };
    if (filled >= FEWEST_TO_IDENTIFY && words.size >= NEARLY_ALL * wordCount) {
      if (wordCount > filled / 2) return { leftOut: 'it identifies people' };
    }
    return { kind: 'category' };
  }

  private countWords(fits: (word: string) => boolean): number {
    let count = 0;
    for (const [word, times] of this.words) if (fits(word)) count += times;
    return count;
  }

  /** A lone "f" or "n" is more likely female or north. */
  private isYesOrNo(): boolean {
    const answers = this.countWords((word) => word !== 'f' && truthOf(word) !== undefined);
    const isBinary = [...this.scalePoints].every((value) => value === 0 || value === 1);
    return isBinary && answers === this.wordCount;
  }

  private isNumeric(): boolean {
    const { numberCount, wordCount } = this;
    if (numberCount <= wordCount) return false;
    if (this.scalePoints.size > MOST_SCALE_POINTS) return true;
    if (this.countWords((word) => BAND.test(word)) > 1) return false;
    return wordCount <= Math.max(1, STRAY_SHARE * (numberCount + wordCount));
  }
}
