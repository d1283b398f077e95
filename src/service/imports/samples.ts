import { InputError } from '../../engine/input-error.js';
import { sampleOf } from '../../files/sample.js';
import type { Sample } from '../../files/sample.js';
import { execute, json, sql, storable } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Import } from './import.entity.js';
import type { ImportRun } from './importer.js';
import { isOfErased, KeyedRow } from './keyed-row.js';

/** The first cells of an upload, for whoever must map its columns. */
export async function takeSample(
  {
    source,
    settings,
    program,
    isErased,
  }: Pick<ImportRun, 'source' | 'settings' | 'program' | 'isErased'>,
  { kind }: Import,
): Promise<Sample | undefined> {
  // The columns may not be known yet, and a sample can spare a row that only seems to be hers.
  const mayShow = (cells: readonly string[]): boolean =>
    !cells.some((cell) => isErased(cell.trim())) &&
    !isOfErased(new KeyedRow(cells, []), program, isErased);
  try {
    return await sampleOf(source, kind, settings, mayShow);
  } catch (error) {
    // A file that is no table has no columns to show, and the import's own error says why.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function saveSample(tx: Db, fileId: string, { columns, missing }: Sample): Promise<void> {
  const stored = columns.map(({ header, samples, ...rest }) => {
    return { ...rest, header: storable(header), samples: samples.map(storable) };
  });
  return execute(
    tx,
    sql`INSERT INTO upload_sample
        SELECT id, ${json({ columns: stored, missing })} FROM stored_file WHERE id = ${fileId}
        ON CONFLICT (file_id) DO UPDATE SET sample = excluded.sample`,
  );
}

/** For an upload that has not landed. */
export async function keepSample(run: ImportRun, upload: Import): Promise<void> {
  const sample = await takeSample(run, upload);
  if (sample) await run.job.stage((tx) => saveSample(tx, upload.fileId, sample));
}
