import { isDeepStrictEqual } from 'node:util';
import { isSingle } from '../../files/columns/roles.js';
import { hasAllSites } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { execute, exists, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Program } from '../programs/program.entity.js';
import { settleByMapping } from '../statuses/settle-holds.js';
import type { Import, Replaced } from './import.entity.js';
import { SavedMapping } from './mapping.entity.js';
import type { ColumnMapping } from './mapping.entity.js';
import { forReaders, saveMapping } from './mappings.js';

/** Keeps what an import replaces, for the day that it is undone. */
export async function noteReplaced(tx: Db, importId: string, replaced: Replaced): Promise<void> {
  await execute(
    tx,
    sql`UPDATE import SET replaced = replaced || ${json(replaced)} WHERE id = ${importId}`,
  );
}

/** The mapping that an import gives, or gave, to the whole program. */
export function sharedMappingOf({ settings }: Import): ColumnMapping | undefined {
  return settings.mappingIsOwn ? undefined : settings.mapping;
}

/** Makes an upload's mapping the program's. One that is the file's own only settles its sites' holds. */
export async function adoptMapping(
  tx: Db,
  actor: Actor,
  program: Program,
  { id, programId, kind, settings: { mapping, mappingIsOwn } }: Import,
): Promise<void> {
  if (!mapping) return;
  if (!hasAllSites(actor)) return settleByMapping(tx, actor, program, kind, forReaders(mapping));
  if (mappingIsOwn) return;
  const earlier = await tx.findOneBy(SavedMapping, { programId, kind });
  await noteReplaced(tx, id, { mapping: earlier?.mapping ?? null });
  await saveMapping(tx, actor, { programId, kind, mapping });
}

/** Takes back one change to a list, item by item. What has been changed again since stays. */
function undone<Item>(
  now: readonly Item[],
  before: readonly Item[],
  after: readonly Item[],
  keyOf: (item: Item) => string,
): Item[] {
  const [current, earlier, changed] = [now, before, after].map(
    (items) => new Map(items.map((item) => [keyOf(item), item])),
  );
  return [...new Set([...earlier.keys(), ...current.keys()])].flatMap((key) => {
    const item = (isDeepStrictEqual(current.get(key), changed.get(key)) ? earlier : current).get(
      key,
    );
    return item === undefined ? [] : [item];
  });
}

async function restoreMapping(tx: Db, actor: Actor, upload: Import): Promise<void> {
  const { programId, kind, replaced } = upload;
  const after = sharedMappingOf(upload);
  const saved = await tx.findOneBy(SavedMapping, { programId, kind });
  if (!after || !saved) return;
  const [now, before] = [saved.mapping, replaced.mapping ?? { columns: [] }];
  const [nowRest, beforeRest, afterRest] = [now, before, after].map((one) =>
    Object.entries(one).filter(([key]) => key !== 'columns'),
  );
  const rest = undone(nowRest, beforeRest, afterRest, ([key]) => key);
  // A role that has since gone to another column stays there.
  const columns = undone(now.columns, before.columns, after.columns, ({ header }) => header).filter(
    (column, _, all) =>
      !isSingle(column.role, kind) ||
      column ===
        (all.find((other) => other.role === column.role && now.columns.includes(other)) ?? column),
  );
  if (columns.length + rest.length === 0) await tx.delete(SavedMapping, { programId, kind });
  else
    await saveMapping(tx, actor, {
      programId,
      kind,
      mapping: { ...Object.fromEntries(rest), columns },
    });
}

/**
 * Has the program read its files as it did before an import, unless the actor lacks some of the
 * sites whose files those are. `program` must be locked.
 */
export async function restoreReplaced(
  tx: Db,
  actor: Actor,
  program: Program,
  upload: Import,
): Promise<void> {
  if (!hasAllSites(actor)) return;
  await restoreMapping(tx, actor, upload);
  const { marks } = upload.replaced;
  // A later register's values rest on the marks too, and one for audits only must stay so.
  const later = sql`SELECT FROM import WHERE program_id = ${program.id} AND kind = 'beneficiaries'
                    AND status = 'applied' AND revision > ${upload.revision}`;
  if (!marks || (await exists(tx, later))) return;
  const featureMarks = undone(program.featureMarks, marks.before, marks.after, ({ name }) => name);
  await tx.update(Program, { id: program.id }, { featureMarks });
}
