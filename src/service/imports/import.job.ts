import { InputError } from '../../engine/input-error.js';
import { counted, faultAt } from '../../files/report.js';
import { record } from '../activity/record.js';
import { erasedIds } from '../beneficiaries/current.js';
import { recheck } from '../callable/recheck.js';
import { describesFrom } from '../history/describes-from.js';
import type { Committed, JobContext, JobKind } from '../jobs/job-kind.js';
import { DAY_MS, later } from '../platform/clock.js';
import type { Db } from '../platform/database/sql.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { raiseHolds } from '../statuses/raise-holds.js';
import { deleteFile, keepFile } from '../storage/stored-files.js';
import { BadRows } from './bad-rows.js';
import { Import } from './import.entity.js';
import type { ImportReport } from './import.entity.js';
import { READ_SHARE, sweepAll } from './importer.js';
import type { ImportRun, Staged } from './importer.js';
import { IMPORTERS } from './importers.js';
import { isOfErased, KeyedRow } from './keyed-row.js';
import { readSettings } from './read-settings.js';
import { adoptMapping } from './replaced.js';
import { keepSample } from './samples.js';
import { streamUpload } from './upload-source.js';

/** How long an upload that has not landed can still be applied. */
const KEPT_MS = 7 * DAY_MS;

interface Payload {
  readonly importId: string;
  readonly preview: boolean;
  readonly skipBadRows: boolean;
  readonly confirmStops?: boolean;
  /** How many suspensions the last report of this upload showed. */
  readonly suspensionsSeen?: number;
}

const NO_EFFECTS = { stopped: 0, stopsMany: false, suspended: 0, returned: 0 };

function reportOf({ reading, changes, effects }: Staged, { erasedRows }: Import): ImportReport {
  const { format, rows, badRows, people, periods, columns, notes, warnings } = reading.summary();
  const erased = changes.erased + (erasedRows ?? 0);
  const counts = { ...changes, erased, ...NO_EFFECTS, ...effects, held: reading.holds.count() };
  return { format, rows, badRows, people, periods, columns, notes, warnings, ...counts };
}

/** A file that changes nothing still matters to later reverts, unless it is the same file. */
function isRepeat(
  db: Db,
  upload: Import,
  { changes, effects, supersedes }: Staged,
): Promise<boolean> {
  const { programId, kind, checksum } = upload;
  if (supersedes || changes.added + changes.changed + (effects?.suspended ?? 0) > 0)
    return Promise.resolve(false);
  return db.existsBy(Import, { programId, kind, checksum, status: 'applied' });
}

/** Why an import that was to land must not. */
function objection(
  report: ImportReport,
  badRows: BadRows,
  file: string,
  payload: Payload,
): string | undefined {
  const { importId, skipBadRows, confirmStops, suspensionsSeen = 0 } = payload;
  const { stopsMany, stopped, suspended } = report;
  if (badRows.first && (!skipBadRows || report.rows <= 0)) {
    return (
      `${faultAt(file, badRows.first).message} Nothing was imported, because of ` +
      `${counted(report.badRows, 'bad row')}. See /imports/${importId}/bad-rows. ` +
      'Mend them, or set skipBadRows to take only the good ones.'
    );
  }
  if (confirmStops) return undefined;
  if (stopsMany) {
    return `Nothing was imported, because the file would stop ${counted(stopped, 'person', 'people')} for good. Check how its columns were read. If that is right, apply it with confirmStops.`;
  }
  if (suspended <= suspensionsSeen) return undefined;
  return `Nothing was imported yet: ${counted(suspended, 'person is', 'people are')} missing from this whole register, and would be suspended. If that is right, apply it.`;
}

async function run(job: JobContext, payload: Payload): Promise<Committed> {
  const { importId, preview, skipBadRows } = payload;
  const { db, programId } = job;
  const program = await db.findOneByOrFail(Program, { id: programId });
  const upload = await db.findOneByOrFail(Import, { id: importId });
  const importer = IMPORTERS[upload.kind];
  await sweepAll(job, program, importer);

  const isErased = await erasedIds(db, program);
  const badRows = new BadRows();
  let [read, reported] = [0, -1];
  const importRun: ImportRun = {
    ...{ job, program, importId, isErased, asked: upload.settings },
    source: await streamUpload(db, upload, (share) => (read = share)),
    settings: { ...(await readSettings(db, job.actor, program, upload)), onBadRow: badRows.add },
    mayLand: () => !preview && (skipBadRows || !badRows.first),
    reportReading: () => {
      if (read !== reported) job.progress({ stage: 'reading', done: READ_SHARE * read });
      reported = read;
    },
  };
  const staged = await importer.stage(importRun).catch(async (error: unknown) => {
    if (error instanceof InputError) await keepSample(importRun, upload);
    throw error;
  });
  const repeats = await isRepeat(db, upload, staged);
  const report = { ...reportOf(staged, upload), ...(repeats && NO_EFFECTS) };
  const roles = report.columns.map(({ role }) => role);
  badRows.forget((cells) => isOfErased(new KeyedRow(cells, roles), program, isErased));
  const refusal = preview ? undefined : objection(report, badRows, staged.reading.name, payload);
  if (preview || refusal) await keepSample(importRun, upload);
  await badRows.save(job, importId);
  await job.stage((tx) => tx.update(Import, { id: importId }, { report }));

  if (refusal) {
    await sweepAll(job, program, importer);
    throw new InputError(refusal);
  }
  const status = preview ? 'previewed' : repeats ? 'repeated' : 'applied';
  return job.commit(async (tx) => {
    await settle(tx, job, Object.assign(upload, { status, report }), preview ? undefined : staged);
    return { importId, status, ...report };
  });
}

async function settle(
  tx: Db,
  job: JobContext,
  upload: Import & { report: ImportReport },
  staged?: Staged,
): Promise<void> {
  const { id, programId, kind, fileId, status, report } = upload;
  const program = await lockProgram(tx, programId);
  const revision = staged && status === 'applied' ? await staged.land(tx, program) : null;
  const from = kind === 'beneficiaries' ? await describesFrom(tx, program, job.actor.now) : null;
  await tx.update(
    Import,
    { id },
    { status, revision, describesFrom: from, sites: job.actor.sites },
  );
  if (staged) {
    await adoptMapping(tx, job.actor, program, upload);
    const holds = staged.reading.holds.list().map((hold) => ({ ...hold, kind }));
    await raiseHolds(tx, job.actor, program, holds, id);
    await recheck(tx, programId, job.actor.now);
    await tx.update(Import, { id }, { memory: staged.reading.memory() });
  }
  if (staged) await deleteFile(tx, fileId);
  else await keepFile(tx, fileId, later(job.actor.now, KEPT_MS));
  const { added, changed, badRows } = report;
  const details = { kind, added, changed, badRows };
  await record(tx, job.actor, `import.${status}`, { programId, subjectId: id, details });
}

export const importJob: JobKind<Payload> = {
  name: 'import',
  lane: 'data',
  roles: ['coordinator'],
  run,
  async abandon(tx, { importId: id }, { status, error, endedAt, createdAt }) {
    const { fileId } = await tx.findOneByOrFail(Import, { id });
    await tx.update(Import, { id }, { status: status === 'failed' ? status : 'cancelled', error });
    if (status === 'failed') await keepFile(tx, fileId, later(endedAt ?? createdAt, KEPT_MS));
    else await deleteFile(tx, fileId);
  },
};
