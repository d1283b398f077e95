import { parseMapping } from '../../files/columns/mapping.js';
import { STOP_ROLES } from '../../files/columns/roles.js';
import type { Kind } from '../../files/columns/roles.js';
import { formatOf } from '../../files/settings.js';
import type { FormatSettings, Mapping, ReadSettings } from '../../files/settings.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { checkField, invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import { settleByMapping } from '../statuses/settle-holds.js';
import type { Import } from './import.entity.js';
import { SavedMapping } from './mapping.entity.js';
import type { ColumnMapping, MappedColumn } from './mapping.entity.js';

/** The form that the readers take. `given` overrules the mapping's own settings. */
export function forReaders(mapping: ColumnMapping, given: FormatSettings = {}): Mapping {
  const byHeader = <Value>(
    valueOf: (column: MappedColumn) => Value | undefined,
  ): Record<string, Value> =>
    Object.fromEntries(
      mapping.columns.flatMap((column) => {
        const value = valueOf(column);
        return value === undefined ? [] : [[column.header, value] as const];
      }),
    );
  return {
    ...formatOf({ ...mapping, ...given }),
    columns: byHeader(({ role }) => role),
    values: byHeader(
      ({ values }) =>
        values && Object.fromEntries(values.map(({ code, meaning }) => [code, meaning])),
    ),
    only: byHeader(({ only }) => (only?.length ? only : undefined)),
    except: byHeader(({ except }) => (except?.length ? except : undefined)),
    eventThresholds: mapping.eventThresholds,
  };
}

export function checkMapping(mapping: ColumnMapping, kind: Kind, field: string): void {
  if (new Set(mapping.columns.map(({ header }) => header)).size < mapping.columns.length) {
    throw invalid(field, 'must name each header once');
  }
  checkField(field, () => parseMapping(forReaders(mapping), kind, 'mapping'));
}

/**
 * The upload's own mapping, or else the program's, which also serves files that have only some of
 * its columns. The keys of a JSON batch are fixed, but for what has been settled about stops.
 */
export async function mappingFor(
  db: Db,
  upload: Import,
): Promise<Pick<ReadSettings, 'mapping' | 'optionalHeaders'>> {
  const { programId, kind, settings, batch } = upload;
  const saved = (await db.findOneBy(SavedMapping, { programId, kind }))?.mapping;
  const settled = saved?.columns.filter(({ role }) => STOP_ROLES.includes(role));
  const mapping = batch ? settled && { columns: settled } : (settings.mapping ?? saved);
  return {
    mapping: mapping && forReaders(mapping, settings),
    optionalHeaders: saved?.columns.map(({ header }) => header),
  };
}

/** It also ends the holds that it has the answer to. */
export async function saveMapping(tx: Db, actor: Actor, saved: Plain<SavedMapping>): Promise<void> {
  const { programId, kind, mapping } = saved;
  await settleByMapping(tx, actor, await lockProgram(tx, programId), kind, forReaders(mapping));
  await execute(
    tx,
    sql`INSERT INTO saved_mapping VALUES (${programId}, ${kind}, ${json(mapping)})
        ON CONFLICT (program_id, kind) DO UPDATE SET mapping = excluded.mapping`,
  );
  await record(tx, actor, 'mapping.saved', { programId, details: { kind } });
}
