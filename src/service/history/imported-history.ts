import { parsePeriod } from '../../files/cells/periods.js';
import type { CalledWeeks } from '../../files/logs/calls.js';
import { execute, ifGiven, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { weeksOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { withoutPlace } from './attempts.js';
import { blockOf, placeOf } from './blocks.js';
import type { Span } from './blocks.js';
import { AttemptBlock, HistoryBlock } from './history.entity.js';
import { FoldedLayers, packSlab, unpackLayer } from './layers.js';
import type { Layer } from './layers.js';
import type { Slabs } from './slab.js';

export interface Narrowing {
  /** Only the rows of these periods will be complete. */
  readonly periods?: readonly number[];
  /** As it would be if this revision were reverted. */
  readonly without?: number;
}

/** The layers that have landed, oldest first. A row's action may come from the next week's logs. */
export function readLayers(
  db: Db,
  { id, historyRevision }: Program,
  { from, to }: Span,
  { periods, without }: Narrowing = {},
): Promise<(Layer & { readonly revision: number })[]> {
  const bearing = sql`(period = ANY(${periods}) OR source <> 'history' AND period - 1 = ANY(${periods}))`;
  return rows(
    db,
    sql`SELECT revision, source, block, period, packed, covariates FROM history_block
        WHERE program_id = ${id} AND block >= ${from} AND block < ${to}
          AND revision <= ${historyRevision} AND ${ifGiven(without, sql`revision <> ${without}`)}
          AND ${ifGiven(periods, bearing)}
        ORDER BY block, period, revision`,
  );
}

async function weeksCalled(db: Db, program: Program): Promise<CalledWeeks | undefined> {
  const [{ first, last }] = await rows<Record<keyof CalledWeeks, string | null>>(
    db,
    sql`SELECT min(report->'periods'->>'first') AS first, max(report->'periods'->>'last') AS last
        FROM import WHERE program_id = ${program.id} AND kind = 'calls' AND status = 'applied'`,
  );
  if (first === null || last === null) return undefined;
  const weekOf = (label: string): number => parsePeriod(label, weeksOf(program), 'A week');
  return { first: weekOf(first), last: weekOf(last) };
}

/** What the imports say, the later over the earlier. */
export async function readImported(db: Db, program: Program, span: Span): Promise<Slabs> {
  const layers = await readLayers(db, program, span);
  const hasLog = layers.some(({ source }) => source === 'listening');
  const called = hasLog ? await weeksCalled(db, program) : undefined;
  return new FoldedLayers(layers, program.listenedBefore, called).rows;
}

/** The weeks that listening logs cover, from `from` up to `to`. Null sets no bound. */
export async function weeksListened(
  db: Db,
  programId: string,
  from: number | null = null,
  to: number | null = null,
): Promise<number[]> {
  const found = await rows<{ period: number }>(
    db,
    sql`SELECT DISTINCT period FROM history_block
        WHERE program_id = ${programId} AND source = 'listening'
          AND period <@ int4range(${from}::int, ${to}::int)`,
  );
  return found.map(({ period }) => period);
}

/** By default under the next revision, which stays invisible until the program moves on to it. */
export async function writeLayers(
  tx: Db,
  { id, historyRevision }: Program,
  layers: readonly Layer[],
  revision = historyRevision + 1,
): Promise<void> {
  await execute(
    tx,
    sql`INSERT INTO history_block (program_id, revision, source, block, period, packed, covariates)
        SELECT ${id}, ${revision}, * FROM unnest(
          ${layers.map(({ source }) => source)}::text[], ${layers.map(({ block }) => block)}::int[],
          ${layers.map(({ period }) => period)}::int[], ${layers.map(({ packed }) => packed)}::bytea[],
          ${layers.map(({ covariates }) => covariates)}::bytea[])`,
  );
}

export async function discardStagedSlabs(tx: Db, { id, historyRevision }: Program): Promise<void> {
  const staged = sql`program_id = ${id} AND revision > ${historyRevision}`;
  await execute(tx, sql`DELETE FROM history_block WHERE ${staged}`);
  await execute(tx, sql`DELETE FROM attempt_block WHERE ${staged}`);
}

export async function deleteRevision(tx: Db, programId: string, revision: number): Promise<void> {
  await tx.delete(HistoryBlock, { programId, revision });
  await tx.delete(AttemptBlock, { programId, revision });
}

export async function eraseFromHistory(tx: Db, programId: string, person: number): Promise<void> {
  const blocks = await tx.findBy(HistoryBlock, { programId, block: blockOf(person) });
  for (const { packed, covariates, ...key } of blocks) {
    const slab = unpackLayer({ ...key, packed, covariates });
    slab.clear(placeOf(person));
    const cleared = packSlab(slab);
    // Whoever has a covariate has a row, so `packed` alone shows whether anything went.
    if (!cleared.packed.equals(packed)) await tx.update(HistoryBlock, key, cleared);
  }
  for (const { packed, ...key } of await tx.findBy(AttemptBlock, {
    programId,
    block: blockOf(person),
  })) {
    await tx.update(AttemptBlock, key, { packed: withoutPlace(packed, placeOf(person)) });
  }
}
