import { CALL, UNKNOWN } from '../../engine/cohort/history.js';
import { BLOCK_SIZE, blockOf, personWithin, placeOf } from '../history/blocks.js';
import type { Span } from '../history/blocks.js';
import { readImported } from '../history/imported-history.js';
import type { Slab, Slabs } from '../history/slab.js';
import type { DrawBlock } from '../listings/call-list.entity.js';
import { DrawSlab, NOT_DRAWN } from '../listings/draw-slab.js';
import { LATEST_FIRST } from '../listings/open-lists.js';
import type { Result } from '../listings/outcome.entity.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';

export interface Cutoff {
  /** Leaves out the lists of this period and later ones. */
  readonly before: number;
  readonly voided: ReadonlySet<number>;
}

interface Listing {
  readonly person: number;
  readonly period: number;
  readonly action: number;
  /** Of that action. Null if the call was made from a list that does not count. */
  readonly propensity: number | null;
  readonly result: Result | null;
}

/** An imported call counts as reached unless its file said otherwise. */
function importedReach(slab: Slab, place: number): number {
  const called = slab.action[place] > 0 && slab.reached[place] === UNKNOWN;
  return called ? 1 : slab.reached[place];
}

function drawsIn(db: Db, program: Program, span: Span, before: number): Promise<Drawn[]> {
  return rows(
    db,
    sql`SELECT d.*, period FROM call_list l JOIN draw_block d ON d.call_list_id = l.id
        WHERE program_id = ${program.id} AND counts AND period < ${before}
          AND block >= ${span.from} AND block < ${span.to}`,
  );
}
type Drawn = DrawBlock & { readonly period: number };

function listingsIn(db: Db, program: Program, span: Span, before: number): Promise<Listing[]> {
  const inSpan = sql`program_id = ${program.id} AND ${personWithin(span)} AND period < ${before}`;
  return rows(
    db,
    sql`SELECT person, period, propensity, result,
               coalesce(action, (SELECT action FROM entry WHERE id = entry_id)) AS action FROM (
          SELECT person, period, action, propensity FROM entry
          WHERE ${inSpan} AND (SELECT counts FROM call_list WHERE id = call_list_id)) listed
        FULL JOIN (
          SELECT DISTINCT ON (person, period) person, period, result, entry_id FROM outcome
          WHERE ${inSpan} ORDER BY person, period, ${LATEST_FIRST}) attempted USING (person, period)`,
  );
}

/**
 * A program's history for some people: what was imported, under what Callplan itself did. The list
 * for a period is the action of the row before, and no import changes that action or propensity.
 */
export async function readFullHistory(
  db: Db,
  program: Program,
  span: Span,
  { before, voided }: Cutoff,
): Promise<Slabs> {
  const slabs = await readImported(db, program, span);
  for (const { period, slab } of slabs) if (voided.has(period)) slab.state.fill(UNKNOWN);

  for (const { block, period, packed } of await drawsIn(db, program, span, before)) {
    const draw = DrawSlab.unpack(packed);
    const slab = slabs.at(block, period - 1);
    for (let place = 0; place < BLOCK_SIZE; place++) {
      if (draw.standing[place] === NOT_DRAWN) continue;
      slab.reached[place] = importedReach(slab, place);
      slab.action[place] = 0;
      const others = draw.otherPropensities.map((chances) => chances[place]);
      slab.setChances(place, draw.propensity[place], others);
    }
  }
  for (const { person, period, action, propensity, result } of await listingsIn(
    db,
    program,
    span,
    before,
  )) {
    const slab = slabs.at(blockOf(person), period - 1);
    const place = placeOf(person);
    const reached = result === null ? importedReach(slab, place) === 1 : result === 'reached';
    slab.write(place, { state: UNKNOWN, action, reached: +reached, propensity: NaN });
    // What was added by hand, or done from a list that does not count, was certain.
    if ((propensity ?? 1) < 1) continue;
    const others = Array.from({ length: action - CALL }, (_, k) => +(k === action - CALL - 1));
    slab.setChances(place, +(action === CALL), others);
  }
  return slabs;
}
