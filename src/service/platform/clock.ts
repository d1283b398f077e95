import { uptime } from 'node:os';

export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;
export const WEEK_MS = 7 * DAY_MS;

/** Two times that are this close agree. Nothing that goes by the clock minds such an error. */
export const CLOCK_SLACK_MS = HOUR_MS;

/** In milliseconds. Nobody can set the uptime, and it runs on while the machine sleeps. */
export interface ClockReading {
  readonly wall: number;
  readonly uptime: number;
}

/**
 * The time as programs see it: the machine's, except while that has leapt from the last reading
 * that was trusted. Job leases use the database's clock, which all machines share.
 */
export class Clock {
  private trusted?: ClockReading;
  private doubted = false;

  read(): ClockReading {
    return { wall: Date.now(), uptime: uptime() * SECOND_MS };
  }

  now(): Date {
    const reading = this.read();
    const leap = this.leapAt(reading) ?? 0;
    return new Date(reading.wall - (Math.abs(leap) > CLOCK_SLACK_MS ? leap : 0));
  }

  /** How far the machine's clock has been moved since it was trusted, if it ever was. */
  leapAt({ wall, uptime }: ClockReading): number | undefined {
    return this.trusted && wall - this.trusted.wall - (uptime - this.trusted.uptime);
  }

  get inDoubt(): boolean {
    return this.doubted || Math.abs(this.leapAt(this.read()) ?? Infinity) > CLOCK_SLACK_MS;
  }

  trust(reading: ClockReading): void {
    this.trusted = reading;
    this.doubted = false;
  }

  doubt(): void {
    this.doubted = true;
  }
}

export function later(time: Date, milliseconds: number): Date {
  return new Date(time.getTime() + milliseconds);
}
