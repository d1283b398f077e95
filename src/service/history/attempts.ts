import { constants, gunzipSync, gzipSync } from 'node:zlib';
import type { Attempt } from '../../files/logs/log.js';
import type { Silence } from '../../files/logs/weekly-states.js';
import { blockOf, placeOf } from './blocks.js';

/** An attempt as its log gave it, before any zone placed it. */
export interface KeptAttempt {
  readonly place: number;
  /** An instant, or else a reading of the program's clock. */
  readonly time: number;
  readonly isInstant: boolean;
  readonly timed: boolean;
  /** The seconds listened, an event's amount, or 1 for a call that got through. */
  readonly value: number;
}

export interface KeptBlock {
  readonly attempts: KeptAttempt[];
  /** By place. */
  readonly silences: Map<number, Silence>;
}

/*
 * A record is a place in two bytes, a kind in one, two doubles, and in two bytes the week that the
 * import gave it, all little-endian. Runs of records are gzipped, and the runs joined.
 * Stored data depend on this form.
 */
const RECORD_BYTES = 21;
const Kind = { day: 0, clock: 1, instant: 2, silence: 3, silenceUntilLeaving: 4 } as const;
const RUN_BYTES = 1024 * RECORD_BYTES;

const zipped = (records: Buffer): Buffer => gzipSync(records, { level: constants.Z_BEST_SPEED });

function* recordsIn(packed: Buffer): Generator<Buffer> {
  const bytes = gunzipSync(packed);
  for (let at = 0; at < bytes.length; at += RECORD_BYTES)
    yield bytes.subarray(at, at + RECORD_BYTES);
}

function without(packed: Buffer, isDropped: (record: Buffer) => boolean): Buffer {
  return zipped(Buffer.concat([...recordsIn(packed)].filter((record) => !isDropped(record))));
}

export function withoutPlace(packed: Buffer, place: number): Buffer {
  return without(packed, (record) => record.readUInt16LE(0) === place);
}

/** A log's attempts by block, compressed as they come, since a log may have hundreds of millions. */
export class AttemptPacker {
  private readonly blocks = new Map<number, { runs: Buffer[]; open: Buffer; used: number }>();

  add(person: number, { at, timed, instant, week }: Attempt, value: number): void {
    const written = timed ? Kind.clock : Kind.day;
    this.write(person, instant === undefined ? written : Kind.instant, instant ?? at, value, week);
  }

  addSilence(person: number, { from, to, hasLeft }: Silence): void {
    this.write(person, hasLeft ? Kind.silenceUntilLeaving : Kind.silence, from, to);
  }

  *packed(weeksLeftOut: readonly number[] = []): Generator<{ block: number; packed: Buffer }> {
    const isLeftOut = (record: Buffer): boolean => weeksLeftOut.includes(record.readUInt16LE(19));
    for (const [block, { runs, open, used }] of this.blocks) {
      const all = Buffer.concat([...runs, zipped(open.subarray(0, used))]);
      yield { block, packed: weeksLeftOut.length > 0 ? without(all, isLeftOut) : all };
    }
  }

  private write(person: number, kind: number, first: number, second: number, week = 0): void {
    let block = this.blocks.get(blockOf(person));
    if (!block) {
      block = { runs: [], open: Buffer.alloc(RUN_BYTES), used: 0 };
      this.blocks.set(blockOf(person), block);
    }
    const { open, used } = block;
    open.writeUInt16LE(placeOf(person), used);
    open.writeUInt8(kind, used + 2);
    open.writeDoubleLE(first, used + 3);
    open.writeDoubleLE(second, used + 11);
    block.used = open.writeUInt16LE(week, used + 19);
    if (block.used < RUN_BYTES) return;
    // Each result is a view of a larger buffer, which the copy lets go.
    block.runs.push(Buffer.from(zipped(open)));
    block.used = 0;
  }
}

function attemptIn(record: Buffer): KeptAttempt | undefined {
  const kind = record.readUInt8(2);
  if (kind > Kind.instant) return undefined;
  return {
    place: record.readUInt16LE(0),
    time: record.readDoubleLE(3),
    isInstant: kind === Kind.instant,
    timed: kind !== Kind.day,
    value: record.readDoubleLE(11),
  };
}

export function unpackAttempts(packed: Buffer): KeptBlock {
  const block: KeptBlock = { attempts: [], silences: new Map() };
  for (const record of recordsIn(packed)) {
    const attempt = attemptIn(record);
    if (attempt) block.attempts.push(attempt);
    else {
      const [from, to] = [record.readDoubleLE(3), record.readDoubleLE(11)];
      const hasLeft = record.readUInt8(2) === Kind.silenceUntilLeaving;
      block.silences.set(record.readUInt16LE(0), { from, to, hasLeft });
    }
  }
  return block;
}
