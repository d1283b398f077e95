import { createHmac } from 'node:crypto';
import type { Bounds } from '../../engine/numeric/intervals.js';
import type { Estimate } from '../../engine/numeric/statistics.js';

/** The scale of the noise on a count of people, to which one person adds at most 1. */
export const PEOPLE = 10;
/** No draw is more than this many times its scale. */
export const REACH = 4;
const ROUNDED_TO = 10;
/** The most noise on a standard error, as a share of it. */
const ERROR_NOISE = 0.05;
const NORMAL_QUANTILE = 1.96;
const DRAW_BYTES = 6;

/**
 * Laplace noise, cut off at `REACH`. The draws follow from a secret and the audit's id, so
 * reading an audit again gives nothing to average, and no two audits share a draw.
 */
export class Noise {
  /** The scale for a count of listings, to which one person adds at most 1 in each period. */
  readonly listings: number;
  /** The scale for a count to which most people add 1 in each period. */
  readonly rows: number;
  private readonly key: Buffer;
  private drawn = 0;

  constructor(secret: string, auditId: string, periods: number) {
    this.key = createHmac('sha256', secret).update(`noise ${auditId}`).digest();
    this.listings = Math.max(PEOPLE, 2 * periods);
    this.rows = PEOPLE * periods;
  }

  draw(scale: number): number {
    const bytes = createHmac('sha256', this.key).update(String(this.drawn++)).digest();
    const uniform = bytes.readUIntBE(1, DRAW_BYTES) / 256 ** DRAW_BYTES;
    const size = -Math.log(1 - uniform * (1 - Math.exp(-REACH)));
    return (bytes[0] % 2 ? scale : -scale) * size;
  }

  /** Rounded, so that nobody takes it for exact. */
  count(count: number, scale = PEOPLE): number {
    return Math.max(0, Math.round((count + this.draw(scale)) / ROUNDED_TO) * ROUNDED_TO);
  }

  /** For what is often absent. It is 0 unless it is more than noise could have made of 0. */
  rare(count: number, scale = PEOPLE): number {
    const noisy = this.count(count, scale);
    return noisy > REACH * scale + ROUNDED_TO / 2 ? noisy : 0;
  }

  /** For what is often all of a `whole`, which is `shown` as another number. */
  most(count: number, whole: number, shown: number, scale = PEOPLE): number {
    return Math.max(0, shown - this.rare(whole - count, scale));
  }

  /** The same for work done. A shortfall is never hidden for being small, or all would seem done. */
  done(count: number, whole: number, shown: number, scale = PEOPLE): number {
    return Math.max(0, shown - this.count(whole - count, scale));
  }

  bounds({ low, high }: Bounds, scale: number): Bounds {
    const ends = [low + this.draw(scale), high + this.draw(scale)];
    return { low: Math.min(...ends), high: Math.max(...ends) };
  }

  /** The interval widens to allow for the noise. */
  estimate({ estimate, standardError, low, high }: Estimate, scale: number): Estimate {
    const centre = estimate + this.draw(scale);
    const widened = Math.hypot(standardError, Math.SQRT2 * scale);
    const error = widened + this.draw(Math.min(scale, ERROR_NOISE * widened));
    // Student's quantile gives away the number of people, unless it is rounded.
    const quantile = standardError > 0 ? Math.round((5 * (high - low)) / standardError) / 10 : 0;
    const margin = Math.max(NORMAL_QUANTILE, quantile) * error;
    return { estimate: centre, standardError: error, low: centre - margin, high: centre + margin };
  }
}
