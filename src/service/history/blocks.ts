import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';

/**
 * What is known about everyone in every period is stored by blocks of consecutive people, as
 * compressed columns. A row for each person and week would be a thousand times as many rows.
 */
export const BLOCK_SIZE = 1024;
/** How many blocks one statement covers. On the embedded database, callers wait while it runs. */
const SPAN = 2;

/** The blocks from `from` up to `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export const blockOf = (person: number): number => Math.floor(person / BLOCK_SIZE);
export const placeOf = (person: number): number => person % BLOCK_SIZE;

export function spanOf(person: number): Span {
  return { from: blockOf(person), to: blockOf(person) + 1 };
}

export function spansCovering(people: number): Span[] {
  const blocks = Math.ceil(people / BLOCK_SIZE);
  return Array.from({ length: Math.ceil(blocks / SPAN) }, (_, i) => ({
    from: i * SPAN,
    to: Math.min(blocks, (i + 1) * SPAN),
  }));
}

export function personWithin({ from, to }: Span): Sql {
  return sql`person >= ${from * BLOCK_SIZE} AND person < ${to * BLOCK_SIZE}`;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** The columns end to end, little-endian, deflated. Stored data depend on this form. */
export function pack(columns: readonly ArrayBufferView[]): Buffer {
  return deflateRawSync(Buffer.concat(columns.map(bytesOf)), { level: constants.Z_BEST_SPEED });
}

/** Returns any further columns, which hold the propensities of actions 2 and up. */
export function unpackInto(columns: readonly ArrayBufferView[], packed: Buffer): Float64Array[] {
  const bytes = inflateRawSync(packed);
  let start = 0;
  for (const column of columns) {
    bytesOf(column).set(bytes.subarray(start, start + column.byteLength));
    start += column.byteLength;
  }
  const further: Float64Array[] = [];
  while (start < bytes.length) {
    const column = new Float64Array(BLOCK_SIZE);
    bytesOf(column).set(bytes.subarray(start, (start += column.byteLength)));
    further.push(column);
  }
  return further;
}
