import { DateTime, FixedOffsetZone, IANAZone } from 'luxon';
import { InputError } from '../../engine/input-error.js';

const MINUTE_MS = 60_000;
/** Clocks change on a quarter of an hour, and asking Intl for every row is slow. */
const STEP_MS = 15 * MINUTE_MS;
const ABBREVIATING_LOCALES = ['en-US', 'en-GB', 'en-IN', 'en-KE', 'en-ZA', 'en-AU', 'en-PK', 'id'];

/**
 * A program's time zone. A local time is the clock's reading, in milliseconds since 1970. Where no
 * zone is set, a time's own offset places it, and the present is told in UTC.
 */
export class Zone {
  readonly name: string;
  readonly isSet: boolean;
  /** The offsets that times came with, in minutes. An epoch time has that of UTC. */
  readonly written = new Set<number>();
  private readonly zone: IANAZone | FixedOffsetZone;
  private readonly offsets = new Map<number, number>();
  private abbreviations?: Set<string | null>;

  constructor(given?: string) {
    const name = given ?? 'UTC';
    this.name = name;
    this.isSet = given !== undefined;
    this.zone = name === 'UTC' ? FixedOffsetZone.utcInstance : IANAZone.create(name);
    if (!this.zone.isValid) {
      throw new InputError(
        `${JSON.stringify(name)} is not a time zone. Use a name such as Asia/Kolkata or Africa/Nairobi.`,
      );
    }
  }

  /** The local time of an instant. */
  at(instant: number): number {
    const step = Math.floor(instant / STEP_MS);
    let offset = this.offsets.get(step);
    if (offset === undefined) {
      offset = this.zone.offset(step * STEP_MS) * MINUTE_MS;
      this.offsets.set(step, offset);
    }
    return instant + offset;
  }

  /** The local time of an instant that a file gave. */
  localise(instant: number, offset = 0): number {
    this.written.add(offset);
    return this.isSet ? this.at(instant) : instant + offset * MINUTE_MS;
  }

  /** Letters such as IST stand for several zones, so they count only if they fit this one. */
  isCalled(abbreviation: string): boolean {
    this.abbreviations ??= new Set(
      ABBREVIATING_LOCALES.flatMap((locale) =>
        [1, 7].map(
          (month) =>
            DateTime.fromObject({ year: 2025, month }, { zone: this.zone, locale }).offsetNameShort,
        ),
      ),
    );
    return this.abbreviations.has(abbreviation);
  }
}
