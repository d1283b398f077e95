import { buffer } from 'node:stream/consumers';
import { deserialize, serialize } from 'node:v8';
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Db } from '../platform/database/sql.js';
import { readFile, storeFile } from '../storage/stored-files.js';
import type { Stored } from '../storage/stored-files.js';
import type { Owner } from './part-table.js';

// Values keep every bit. Inputs are histories, which shrink tenfold; outputs would hardly shrink.

function store(db: Db, { programId, createdAt, startedAt }: Owner, bytes: Buffer): Promise<Stored> {
  return storeFile(db, { programId, purpose: 'part', now: startedAt ?? createdAt }, [bytes]);
}

export function storeInput(db: Db, owner: Owner, input: unknown): Promise<Stored> {
  return store(db, owner, deflateRawSync(serialize(input), { level: constants.Z_BEST_SPEED }));
}

export async function readInput(db: Db, file: Stored): Promise<unknown> {
  return deserialize(inflateRawSync(await buffer(readFile(db, file))));
}

export function storeOutput(db: Db, owner: Owner, output: unknown): Promise<Stored> {
  return store(db, owner, serialize(output));
}

export async function readOutput(db: Db, file: Stored): Promise<unknown> {
  return deserialize(await buffer(readFile(db, file)));
}
