import { UNKNOWN } from '../../engine/cohort/history.js';
import { earlier, partOfWeek } from '../../files/logs/packed-times.js';
import type { PackedTime } from '../../files/logs/packed-times.js';
import { BLOCK_SIZE, pack, unpackInto } from './blocks.js';

/**
 * What raw logs say of one block of people in one week. Logs add to one another, in any order and
 * any number of times, so each column keeps only a highest or a lowest value, or bits.
 */
abstract class LogSlab {
  protected abstract columns(): (Int8Array | Int32Array)[];

  pack(): Buffer {
    return pack(this.columns());
  }

  load(packed: Buffer): this {
    unpackInto(this.columns(), packed);
    return this;
  }
}

export class ListeningSlab extends LogSlab {
  /** The state of the longest call. With no `first`, a 0 is a silence that counts as not engaged. */
  readonly state = new Int8Array(BLOCK_SIZE).fill(UNKNOWN);
  /** The time of the first attempt. */
  readonly first = new Int32Array(BLOCK_SIZE);
  /** A bit for each part of the week with an attempt. Slabs that were stored without it have the first. */
  readonly parts = new Int32Array(BLOCK_SIZE);

  add(place: number, state: number, first: PackedTime, parts: number): void {
    this.parts[place] |= parts === 0 && first !== 0 ? partOfWeek(first) : parts;
    this.state[place] = Math.max(this.state[place], state);
    this.first[place] = earlier(this.first[place], first);
  }

  merge(other: ListeningSlab): void {
    for (let place = 0; place < BLOCK_SIZE; place++) {
      this.add(place, other.state[place], other.first[place], other.parts[place]);
    }
  }

  clear(place: number): void {
    this.state[place] = UNKNOWN;
    this.first[place] = this.parts[place] = 0;
  }

  protected columns(): (Int8Array | Int32Array)[] {
    return [this.state, this.first, this.parts];
  }
}

/** The week's first message may fall between calls, and the first and last are enough to tell. */
export class CallsSlab extends LogSlab {
  private readonly firstTried = new Int32Array(BLOCK_SIZE);
  private readonly lastTried = new Int32Array(BLOCK_SIZE);
  private readonly firstReached = new Int32Array(BLOCK_SIZE);
  private readonly lastReached = new Int32Array(BLOCK_SIZE);

  add(place: number, time: PackedTime, reached: boolean): void {
    const [first, last] = reached
      ? [this.firstReached, this.lastReached]
      : [this.firstTried, this.lastTried];
    first[place] = earlier(first[place], time);
    last[place] = Math.max(last[place], time);
  }

  merge(other: CallsSlab): void {
    for (const { place, time, reached } of other.calls()) this.add(place, time, reached);
  }

  /** Those that were not answered come first. */
  *calls(): Generator<{ place: number; time: PackedTime; reached: boolean }> {
    for (const times of this.columns()) {
      const reached = times === this.firstReached || times === this.lastReached;
      for (let place = 0; place < BLOCK_SIZE; place++) {
        if (times[place] !== 0) yield { place, time: times[place], reached };
      }
    }
  }

  clear(place: number): void {
    for (const times of this.columns()) times[place] = 0;
  }

  protected columns(): Int32Array[] {
    return [this.firstTried, this.lastTried, this.firstReached, this.lastReached];
  }
}
