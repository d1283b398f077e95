import { atSitesOf } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { withPerson } from '../beneficiaries/current.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { callersOf, chooseCallers } from './callers.js';
import type { Placing } from './callers.js';
import { openLists, UNATTEMPTED } from './open-lists.js';

export interface Assignment {
  readonly id: string;
  readonly callerId: string | null;
}

export async function assign(tx: Db, assignments: readonly Assignment[]): Promise<void> {
  if (assignments.length === 0) return;
  await execute(
    tx,
    sql`UPDATE entry e
        SET caller_id = given.caller_id,
            former_caller_ids = array_remove(
              array_remove(former_caller_ids, e.caller_id) || e.caller_id, NULL)
        FROM unnest(${assignments.map(({ id }) => id)}::uuid[],
                    ${assignments.map(({ callerId }) => callerId)}::uuid[]) AS given (id, caller_id)
        WHERE e.id = given.id`,
  );
}

/**
 * Finds a caller for each entry that has none, or whose caller may no longer call it. With
 * `afreshFor`, that actor's unattempted entries are dealt again too. Returns how many moved.
 */
export async function shareOut(
  tx: Db,
  programId: string,
  listId: string,
  afreshFor?: Actor,
): Promise<number> {
  const loose = afreshFor
    ? sql`${atSitesOf(afreshFor, sql`b.site_key`)} AND ${UNATTEMPTED}
          AND e.reason->'ground'->>'kind' <> 'promised'`
    : sql`false`;
  const entries = await rows<Placing & { id: string; loose: boolean | null }>(
    tx,
    sql`SELECT e.id, e.caller_id, b.site, b.worker, ${loose} AS loose
        FROM entry e ${withPerson(sql`e`)}
        WHERE call_list_id = ${listId} AND withdrawn_for IS NULL ORDER BY rank`,
  );
  const placings = entries.map((entry) => (entry.loose ? { ...entry, callerId: null } : entry));
  const chosen = chooseCallers(placings, await callersOf(tx, programId));
  const moved = entries.flatMap(({ id, callerId }, i) =>
    callerId === chosen[i] ? [] : [{ id, callerId: chosen[i] }],
  );
  await assign(tx, moved);
  return moved.length;
}

/** After a change of callers or of people's sites. Hold the program's lock. */
export async function shareOutOpenLists(tx: Db, program: Program, now: Date): Promise<void> {
  for (const { id } of await rows<{ id: string }>(tx, openLists(program, now))) {
    await shareOut(tx, program.id, id);
  }
}
