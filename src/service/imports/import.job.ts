import { Readable } from 'node:stream';
import { json as parseJson } from 'node:stream/consumers';
import { InputError } from '../../engine/input-error.js';
import { counted, faultAt } from '../../files/report.js';

import { jsonSource } from '../../files/source.js';
import type { JsonSource, Source } from '../../files/source.js';
import { record } from '../activity/record.js';
import { erasedIds } from '../beneficiaries/current.js';
import { describesFrom } from '../history/describes-from.js';
import type { Committed, JobContext, JobKind } from '../jobs/job-kind.js';
import { DAY_MS, later } from '../platform/clock.js';
import type { Db } from '../platform/database/sql.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { deleteFile, keepFile, readFile } from '../storage/stored-files.js';
import { BadRows } from './bad-rows.js';
import { Import } from './import.entity.js';
import type { ImportReport } from './import.entity.js';
import { READ_SHARE, sweepAll } from './importer.js';
import type { ImportRun, Staged } from './importer.js';
import { IMPORTERS } from './importers.js';
import { keepSample, mappingFor, saveMapping } from './mappings.js';

/** How long an upload that has not landed can still be applied. */
const KEPT_MS = 7 * DAY_MS;

interface Payload {
  readonly importId: string;
  readonly preview: boolean;
  readonly skipBadRows: boolean;
}

async function sourceOf(db: Db, upload: Import, onRead: (share: number) => void): Promise<Source> {
  const file = { id: upload.fileId, size: upload.size };
  if (upload.batch) {
    return jsonSource('The batch', (await parseJson(readFile(db, file))) as JsonSource['objects']);
  }
  async function* watched(): AsyncGenerator<Buffer> {
    let read = 0;
    for await (const chunk of readFile(db, file) as AsyncIterable<Buffer>) {
      onRead((read += chunk.length) / file.size);
      yield chunk;
    }
  }
  // The name is the uploader's, and might be a person's, so it stays out of messages.
  return { name: 'The file', size: file.size, open: () => Readable.from(watched()) };
}

async function readSettings(
  db: Db,
  program: Program,
  upload: Import,
): Promise<ImportRun['settings']> {
  const { timeZone, weekStart, stateCount, country, thresholds, silentWeeks } = program.settings;
  return {
    ...upload.settings,
    ...{ timeZone, weekStart, thresholds, silentWeeks },
    mapping: await mappingFor(db, upload),
    periods: program.periods ?? upload.settings.periods,
    stateCount: stateCount ?? undefined,
    country: country ?? undefined,
    idSecret: program.secret,
    // A week that was in progress at the upload is no more complete when a preview is applied.
    now: upload.createdAt.getTime(),
  };
}

function reportOf({ summary, changes }: Staged): ImportReport {
  const { format, rows, badRows, people, periods, columns, notes, warnings } = summary;
  return { format, rows, badRows, people, periods, columns, notes, warnings, ...changes };
}

/** A file that changes nothing still matters to later reverts, unless it is the same file. */
function isRepeat(db: Db, upload: Import, { added, changed }: ImportReport): Promise<boolean> {
  const { programId, kind, checksum } = upload;
  if (added + changed > 0) return Promise.resolve(false);
  return db.existsBy(Import, { programId, kind, checksum, status: 'applied' });
}

async function run(job: JobContext, payload: Payload): Promise<Committed> {
  const { importId, preview, skipBadRows } = payload;
  const { db, programId } = job;
  const program = await db.findOneByOrFail(Program, { id: programId });
  const upload = await db.findOneByOrFail(Import, { id: importId });
  const importer = IMPORTERS[upload.kind];
  await sweepAll(job, program, importer);

  const isErased = await erasedIds(db, program);
  const badRows = new BadRows(isErased);
  let [read, reported] = [0, -1];
  const importRun: ImportRun = {
    ...{ job, program, importId, isErased },
    source: await sourceOf(db, upload, (share) => (read = share)),
    settings: { ...(await readSettings(db, program, upload)), onBadRow: badRows.add },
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
  if (!importRun.mayLand()) await keepSample(importRun, upload);
  const report = reportOf(staged);
  await badRows.save(job, importId);
  await job.stage((tx) => tx.update(Import, { id: importId }, { report }));

  if (badRows.first && !preview && (!skipBadRows || report.rows <= 0)) {
    await sweepAll(job, program, importer);
    throw new InputError(
      `${faultAt(staged.summary.file, badRows.first).message} Nothing was imported, because of ` +
        `${counted(report.badRows, 'bad row')}. See /imports/${importId}/bad-rows. ` +
        'Mend them, or set skipBadRows to take only the good ones.',
    );
  }
  return job.commit(async (tx) => {
    const status = await settle(tx, job, upload, preview ? undefined : staged, report);
    return { importId, status, ...report };
  });
}

async function settle(
  tx: Db,
  job: JobContext,
  upload: Import,
  staged: Staged | undefined,
  report: ImportReport,
): Promise<Import['status']> {
  const { id, programId, kind, fileId } = upload;
  const program = await lockProgram(tx, programId);
  const status = !staged
    ? 'previewed'
    : (await isRepeat(tx, upload, report))
      ? 'repeated'
      : 'applied';
  const revision = staged && status === 'applied' ? await staged.land(tx, program) : null;
  const from = kind === 'beneficiaries' ? await describesFrom(tx, program, job.actor.now) : null;
  await tx.update(Import, { id }, { status, revision, describesFrom: from });
  const { mapping } = upload.settings;
  if (staged && mapping) await saveMapping(tx, job.actor, { programId, kind, mapping });
  if (staged) await deleteFile(tx, fileId);
  else await keepFile(tx, fileId, later(job.actor.now, KEPT_MS));
  const { added, changed, badRows } = report;
  const details = { kind, added, changed, badRows };
  await record(tx, job.actor, `import.${status}`, { programId, subjectId: id, details });
  return status;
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
