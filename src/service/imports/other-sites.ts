import { featureName } from '../../files/columns/column.js';
import { isFeatureRole } from '../../files/columns/roles.js';
import type { Role } from '../../files/columns/roles.js';
import { atSitesOf, hasAllSites } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { peopleOf } from '../beneficiaries/current.js';
import { BLOCK_SIZE, placeOf } from '../history/blocks.js';
import { HistoryBlock } from '../history/history.entity.js';
import { packSlab, unpackLayer } from '../history/layers.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { forbidden } from '../platform/http/problem.js';
import type { FeatureMark, Program } from '../programs/program.entity.js';
import type { Import } from './import.entity.js';
import { SavedMapping } from './mapping.entity.js';
import type { ColumnMapping } from './mapping.entity.js';

const OTHER_SITES =
  'It has people who are not at your sites. Only a coordinator for all sites, or an admin, can undo it.';

function peopleBeyond(actor: Actor, programId: string): Sql {
  return sql`(SELECT person, features FROM ${peopleOf(programId)} b
              WHERE present AND (${atSitesOf(actor, sql`site_key`)}) IS NOT true) others`;
}

function registerNames(db: Db, { programId, revision }: Import, others: Sql): Promise<boolean> {
  return exists(
    db,
    sql`SELECT FROM statement_chunk, unnest(people) named
        WHERE program_id = ${programId} AND revision = ${revision}
          AND named IN (SELECT person FROM ${others})`,
  );
}

async function historyNames(db: Db, upload: Import, others: Sql): Promise<boolean> {
  const { programId } = upload;
  const revision = upload.revision ?? 0;
  const blocks = await rows<{ block: number; people: number[] }>(
    db,
    sql`SELECT person / ${BLOCK_SIZE} AS block, array_agg(person) AS people FROM ${others} GROUP BY 1`,
  );
  for (const { block, people } of blocks) {
    for (const layer of await db.findBy(HistoryBlock, { programId, revision, block })) {
      const slab = unpackLayer(layer);
      const { packed } = packSlab(slab);
      for (const person of people) slab.clear(placeOf(person));
      if (!packSlab(slab).packed.equals(packed)) return true;
    }
  }
  return false;
}

/**
 * Why someone may not undo an import, if so. Her own can reach another site: a person may have
 * moved since, or someone for all sites may have applied her preview.
 */
export async function objectionToUndoing(
  db: Db,
  actor: Actor,
  upload: Import,
): Promise<string | null> {
  if (hasAllSites(actor) || upload.status !== 'applied') return null;
  const names = upload.kind === 'beneficiaries' ? registerNames : historyNames;
  return (await names(db, upload, peopleBeyond(actor, upload.programId))) ? OTHER_SITES : null;
}

/** Whether a column's role would change how the program uses that feature. */
function changesMark(role: Role, mark?: FeatureMark): boolean {
  if (role === 'feature') return mark !== undefined;
  if (role === 'audit') return !mark?.auditOnly;
  return !mark || mark.auditOnly || mark.kind !== (role === 'category' ? role : 'number');
}

/**
 * A feature is a number, a category or for audits only at every site at once. So a mapping of one
 * site's file may not say otherwise than the program does of a feature that other sites have.
 */
export async function checkSharedFeatures(
  db: Db,
  actor: Actor,
  { id: programId, featureMarks }: Program,
  { columns }: ColumnMapping,
): Promise<void> {
  if (hasAllSites(actor)) return;
  const saved = await db.findOneBy(SavedMapping, { programId, kind: 'beneficiaries' });
  for (const { header, role } of columns.filter((column) => isFeatureRole(column.role))) {
    const name = featureName(header);
    const agreed = saved?.mapping.columns.find((column) => featureName(column.header) === name);
    const mark = featureMarks.find((one) => one.name === name);
    if (agreed?.role === role || !changesMark(role, mark)) continue;
    const owners = sql`SELECT FROM ${peopleBeyond(actor, programId)} WHERE features->>${name}::text IS NOT NULL`;
    if (!(await exists(db, owners))) continue;
    throw forbidden(
      `Other sites have the column ${JSON.stringify(header)} too. Only a coordinator for all sites, or an admin, can change how it is used.`,
    );
  }
}
