import type { Reading } from '../../files/reading.js';
import type { ListeningSettings, ReadSettings } from '../../files/settings.js';
import type { Source } from '../../files/source.js';
import type { JobContext } from '../jobs/job-kind.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import type { Changes, Effects, ImportSettings } from './import.entity.js';

/** The share of a job's progress that is done once its upload has been read. */
export const READ_SHARE = 0.8;

/** One reading of an upload. */
export interface ImportRun {
  readonly job: JobContext;
  readonly program: Program;
  readonly importId: string;
  readonly source: Source;
  readonly settings: ReadSettings & ListeningSettings;
  /** What came with the upload itself. */
  readonly asked: ImportSettings;
  readonly isErased: (id: string) => boolean;
  /** False in a preview, and from the first bad row that will stop the import. */
  mayLand(): boolean;
  /** Cheap enough to call for every row. */
  reportReading(): void;
}

/** Makes staged work visible, under the program's lock. Returns the revision that it became. */
export type Landing = (tx: Db, program: Program) => Promise<number>;

export interface Staged {
  readonly reading: Reading<unknown>;
  readonly changes: Changes;
  readonly effects?: Omit<Effects, 'held'>;
  /** Whether it takes the place of an earlier import of the same file. */
  readonly supersedes?: boolean;
  readonly land: Landing;
}

/** One kind of import. It writes ahead in short transactions, and lands in one quick step. */
export interface Importer {
  stage(run: ImportRun): Promise<Staged>;
  stageRevert(job: JobContext, program: Program, revision: number): Promise<Landing>;
  /** Takes one short step in clearing what earlier jobs left. Returns whether there may be more. */
  sweep(tx: Db, program: Program): Promise<boolean>;
}

export function noChanges(): Changes {
  return { added: 0, changed: 0, unchanged: 0, erased: 0 };
}

export async function sweepAll(
  job: JobContext,
  program: Program,
  importer: Importer,
): Promise<void> {
  for (let more = true; more;) more = await job.stage((tx) => importer.sweep(tx, program));
}
