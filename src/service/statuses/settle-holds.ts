import type { Status } from '../../engine/cohort/people.js';
import type { Kind } from '../../files/columns/roles.js';
import { statusUnder } from '../../files/meaning/stops.js';
import type { Mapping } from '../../files/settings.js';
import { atSitesOf } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { clearAlerts } from '../alerts/raise.js';
import { withPerson } from '../beneficiaries/current.js';
import { execute, exists, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import type { FileHold } from './hold.entity.js';
import { overrideStatuses, supersedes } from './overrides.js';
import type { NewStatus } from './overrides.js';

export type OpenHold = FileHold & { readonly id: string; readonly status: Status };

/** The FROM and WHERE of the holds `h` that stand, with their people `b`, at an actor's sites. */
export function openHolds(actor: Actor, programId: string): Sql {
  return sql`FROM file_hold h ${withPerson(sql`h`)}
    WHERE h.program_id = ${programId} AND NOT released AND b.present AND ${atSitesOf(actor, sql`site_key`)}`;
}

export async function clearIfNoneHeld(tx: Db, actor: Actor, programId: string): Promise<void> {
  if (
    await exists(
      tx,
      sql`SELECT ${openHolds({ ...actor, sites: [] }, programId)} AND status = 'held'`,
    )
  )
    return;
  await clearAlerts(tx, actor.now, { programId, kind: 'people_held' });
}

/** Gives people the status that their holds turned out to mean. It counts as their import's doing. */
export async function confirmHolds(
  tx: Db,
  actor: Actor,
  program: Program,
  confirmed: readonly (readonly [OpenHold, Status])[],
): Promise<void> {
  const gravest = new Map<number, NewStatus & Pick<OpenHold, 'importId'>>();
  for (const [{ person, importId, status: stored }, status] of confirmed) {
    if (status !== 'active' && supersedes(status, gravest.get(person)?.status ?? stored)) {
      gravest.set(person, { person, status, importId });
    }
  }
  const changes = [...gravest.values()];
  for (const importId of new Set(changes.map((change) => change.importId))) {
    const theirs = changes.filter((change) => change.importId === importId);
    await overrideStatuses(tx, actor, program.id, theirs, {
      source: 'file',
      sourceId: importId ?? undefined,
    });
  }
}

/** Ends the holds that a mapping has the answer to. `program` must be locked. */
export async function settleByMapping(
  tx: Db,
  actor: Actor,
  program: Program,
  kind: Kind,
  mapping: Mapping,
): Promise<void> {
  const holds = await rows<OpenHold>(
    tx,
    sql`SELECT h.*, b.id, b.status ${openHolds(actor, program.id)} AND kind = ${kind}`,
  );
  const statusOf = statusUnder(mapping, kind);
  const settled = holds.flatMap((hold) => {
    const status = statusOf(hold);
    return status ? [[hold, status] as const] : [];
  });
  if (settled.length === 0) return;
  const serials = settled.map(([{ serial }]) => serial);
  await execute(
    tx,
    sql`DELETE FROM file_hold WHERE program_id = ${program.id} AND serial = ANY(${serials})`,
  );
  await confirmHolds(tx, actor, program, settled);
  await clearIfNoneHeld(tx, actor, program.id);
}

/** Marks holds as looked into. `which` is a condition on their columns. */
export async function releaseHolds(
  tx: Db,
  actor: Actor,
  programId: string,
  which: Sql,
): Promise<void> {
  const update = sql`UPDATE file_hold SET released = true
                     WHERE program_id = ${programId} AND NOT released AND ${which} RETURNING person`;
  if ((await rows(tx, update)).length > 0) await clearIfNoneHeld(tx, actor, programId);
}
