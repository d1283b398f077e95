import { withAsciiDigits } from '../../files/cells/text.js';
import type { Kind } from '../../files/columns/roles.js';
import { counted } from '../../files/report.js';
import type { Hold } from '../../files/settings.js';
import { coversSite } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { raiseAlerts } from '../alerts/raise.js';
import { withPerson } from '../beneficiaries/current.js';
import { PeopleFinder } from '../beneficiaries/finder.js';
import { batchesOf } from '../platform/collections.js';
import { execute, json, rows, sql, storable } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';

const HOLDS_AT_ONCE = 1000;

export type NewHold = Omit<Hold, 'row'> & { readonly kind: Kind };

function keyOf({ id, header, cause, value }: Omit<Hold, 'row'>): string {
  return JSON.stringify([withAsciiDigits(id), header, cause, value]);
}

/** Gives a test of whether a coordinator has already lifted a hold. */
export async function releasedHolds(
  db: Db,
  programId: string,
  kind: Kind,
): Promise<(hold: Hold) => boolean> {
  const released = await rows<NewHold>(
    db,
    sql`SELECT b.id, h.* FROM file_hold h ${withPerson(sql`h`)}
        WHERE h.program_id = ${programId} AND kind = ${kind} AND released AND b.id IS NOT NULL`,
  );
  const keys = new Set(released.map(keyOf));
  return (hold) => keys.size > 0 && keys.has(keyOf(hold));
}

/** Holds people, under the program's lock. The lists must then be rechecked. */
export async function raiseHolds(
  tx: Db,
  actor: Actor,
  program: Program,
  holds: readonly NewHold[],
  importId: string | null,
): Promise<void> {
  if (holds.length === 0) return;
  const finder = await PeopleFinder.load(tx, program.id);
  const newlyHeld = new Set<number>();
  for (const batch of batchesOf(holds, HOLDS_AT_ONCE)) {
    const known = await finder.find(
      tx,
      batch.map(({ id }) => storable(id)),
    );
    const stored = batch.flatMap(({ id, kind, cause, header, value, suspected }) => {
      const found = known.get(id);
      if (!found?.present || !coversSite(actor, found.site)) return [];
      if (found.status === 'active') newlyHeld.add(found.person);
      return {
        person: found.person,
        kind,
        cause,
        header: storable(header),
        value: storable(value),
        suspected,
      };
    });
    await execute(
      tx,
      sql`INSERT INTO file_hold (program_id, import_id, person, kind, header, cause, value, suspected)
          SELECT DISTINCT ON (person, kind, header, cause) ${program.id}::uuid, ${importId}::uuid, *
          FROM jsonb_to_recordset(${json(stored)})
            AS (person int, kind text, header text, cause text, value text, suspected text)
          ON CONFLICT (program_id, person, kind, header, cause) DO UPDATE
          SET value = excluded.value, suspected = excluded.suspected, import_id = excluded.import_id, released = false
          WHERE file_hold.value <> excluded.value OR file_hold.released`,
    );
  }
  if (newlyHeld.size === 0) return;
  const message = `${counted(newlyHeld.size, 'person is', 'people are')} held off lists, as a file suggests that they must not be called. Settle it under People.`;
  const alert = {
    kind: 'people_held',
    cause: importId ?? actor.now.toISOString(),
    subjectId: importId,
    message,
  } as const;
  await raiseAlerts(tx, program.id, actor.now, [alert]);
}
