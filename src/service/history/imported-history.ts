import { execute, ifGiven, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { blockOf, placeOf } from './blocks.js';
import type { Span } from './blocks.js';
import { HistoryBlock } from './history.entity.js';
import { Slab, Slabs } from './slab.js';

export interface Narrowing {
  readonly periods?: readonly number[];
  /** As it would be if this revision were reverted. */
  readonly without?: number;
}

/** What the imports say, the later over the earlier. */
export async function readImported(
  db: Db,
  { id, historyRevision }: Program,
  { from, to }: Span,
  { periods, without }: Narrowing = {},
): Promise<Slabs> {
  const found = await rows<HistoryBlock>(
    db,
    sql`SELECT block, period, packed FROM history_block
        WHERE program_id = ${id} AND block >= ${from} AND block < ${to}
          AND revision <= ${historyRevision} AND ${ifGiven(without, sql`revision <> ${without}`)}
          AND ${ifGiven(periods, sql`period = ANY(${periods})`)}
        ORDER BY block, period, revision`,
  );
  const slabs = new Slabs();
  for (const { block, period, packed } of found) slabs.cover(block, period, Slab.unpack(packed));
  return slabs;
}

export type PackedSlab = Pick<HistoryBlock, 'block' | 'period' | 'packed'>;

/** Writes under the next revision, which stays invisible until the program moves on to it. */
export async function stageSlabs(
  tx: Db,
  { id, historyRevision }: Program,
  slabs: readonly PackedSlab[],
): Promise<void> {
  await execute(
    tx,
    sql`INSERT INTO history_block (program_id, revision, block, period, packed)
        SELECT ${id}, ${historyRevision + 1}, * FROM unnest(
          ${slabs.map(({ block }) => block)}::int[], ${slabs.map(({ period }) => period)}::int[],
          ${slabs.map(({ packed }) => packed)}::bytea[])`,
  );
}

export async function discardStagedSlabs(tx: Db, { id, historyRevision }: Program): Promise<void> {
  await execute(
    tx,
    sql`DELETE FROM history_block WHERE program_id = ${id} AND revision > ${historyRevision}`,
  );
}

export async function eraseFromHistory(tx: Db, programId: string, person: number): Promise<void> {
  const blocks = await tx.findBy(HistoryBlock, { programId, block: blockOf(person) });
  for (const { packed, ...key } of blocks) {
    const slab = Slab.unpack(packed);
    if (slab.hasRow[placeOf(person)] === 0) continue;
    slab.clear(placeOf(person));
    await tx.update(HistoryBlock, key, { packed: slab.pack() });
  }
}
