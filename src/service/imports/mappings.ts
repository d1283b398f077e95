import { InputError } from '../../engine/input-error.js';
import { parseMapping } from '../../files/columns/mapping.js';
import type { Kind } from '../../files/columns/roles.js';
import { sampleOf } from '../../files/sample.js';
import type { FormatSettings, Mapping } from '../../files/settings.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { checkField, invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { storable } from './bad-rows.js';
import type { Import } from './import.entity.js';
import type { ImportRun } from './importer.js';
import { SavedMapping } from './mapping.entity.js';
import type { ColumnMapping } from './mapping.entity.js';

/** The form that the readers take. `given` overrules the mapping's own settings. */
function forReaders(mapping: ColumnMapping, given: FormatSettings = {}): Mapping {
  const { dateOrder, decimal, encoding, sheet } = { ...mapping, ...given };
  const columns = mapping.columns.map(({ header, role }) => [header, role] as const);
  const values = mapping.columns.map(({ header, values: codes = [] }) => {
    return [header, Object.fromEntries(codes.map(({ code, meaning }) => [code, meaning]))] as const;
  });
  const maps = { columns: Object.fromEntries(columns), values: Object.fromEntries(values) };
  return { ...maps, dateOrder, decimal, encoding, sheet };
}

export function checkMapping(mapping: ColumnMapping, kind: Kind, field: string): void {
  if (new Set(mapping.columns.map(({ header }) => header)).size < mapping.columns.length) {
    throw invalid(field, 'must name each header once');
  }
  checkField(field, () => parseMapping(forReaders(mapping), kind, 'mapping'));
}

/** The upload's own mapping, or else the program's. The keys of a JSON batch are fixed. */
export async function mappingFor(db: Db, upload: Import): Promise<Mapping | undefined> {
  if (upload.batch) return undefined;
  const { programId, kind, settings } = upload;
  const mapping =
    settings.mapping ?? (await db.findOneBy(SavedMapping, { programId, kind }))?.mapping;
  return mapping && forReaders(mapping, settings);
}

export async function saveMapping(tx: Db, actor: Actor, saved: Plain<SavedMapping>): Promise<void> {
  const { programId, kind, mapping } = saved;
  await execute(
    tx,
    sql`INSERT INTO saved_mapping VALUES (${programId}, ${kind}, ${json(mapping)})
        ON CONFLICT (program_id, kind) DO UPDATE SET mapping = excluded.mapping`,
  );
  await record(tx, actor, 'mapping.saved', { programId, details: { kind } });
}

/** Keeps the first cells of an upload that has not landed, for whoever must map its columns. */
export async function keepSample(run: ImportRun, { kind, fileId }: Import): Promise<void> {
  const mayShow = (cells: readonly string[]): boolean =>
    !cells.some((cell) => run.isErased(cell.trim()));
  try {
    const { columns, missing } = await sampleOf(run.source, kind, run.settings, mayShow);
    const stored = columns.map(({ header, samples, ...rest }) => {
      return { ...rest, header: storable(header), samples: samples.map(storable) };
    });
    const upsert = sql`INSERT INTO upload_sample
      SELECT id, ${json({ columns: stored, missing })} FROM stored_file WHERE id = ${fileId}
      ON CONFLICT (file_id) DO UPDATE SET sample = excluded.sample`;
    await run.job.stage((tx) => execute(tx, upsert));
  } catch (error) {
    // A file that is no table has no columns to show, and the import's own error says why.
    if (!(error instanceof InputError)) throw error;
  }
}
