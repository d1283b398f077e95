import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { hasAllSites } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { enqueue } from '../jobs/enqueue.js';
import { Clock, DAY_MS, later } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { execute, exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict, forbidden, invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { lockProgram } from '../programs/lock.js';
import { keepFile, storeFile } from '../storage/stored-files.js';
import { Import } from './import.entity.js';
import { importJob } from './import.job.js';
import { IMPORTERS } from './importers.js';
import type { AcceptedImport, ApplyOptions, ImportQuery } from './imports.dto.js';
import { checkMapping } from './mappings.js';
import { checkSharedFeatures, objectionToUndoing } from './other-sites.js';
import { revertJob } from './revert.job.js';
import type { Upload } from './upload.js';

const BAD_ROWS_KEPT_MS = 30 * DAY_MS;

export function hasDataJobs(db: Db, programId: string): Promise<boolean> {
  const query = sql`SELECT FROM job
                    WHERE program_id = ${programId} AND lane = 'data' AND ended_at IS NULL`;
  return exists(db, query);
}

function checkWhole(kind: Import['kind'], { whole }: Import['settings']): void {
  if (whole && kind !== 'beneficiaries')
    throw invalid('whole', 'is only for a file of beneficiaries');
}

@Injectable()
export class ImportsService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Once this returns, the upload and its job are in the database, and survive a restart. */
  async accept(
    actor: Actor,
    programId: string,
    { kind, preview = false, skipBadRows = false, confirmStops, ...settings }: Plain<ImportQuery>,
    upload: Upload,
  ): Promise<Plain<AcceptedImport>> {
    checkWhole(kind, settings);
    const purpose = { programId, purpose: 'upload', now: actor.now };
    const {
      id: fileId,
      size,
      checksum,
    } = await storeFile(this.database.db, purpose, upload.content);
    const importId = randomUUID();
    return this.database.transaction(async (tx) => {
      const payload = { importId, preview, skipBadRows, confirmStops };
      const { jobId } = await enqueue(tx, actor, programId, importJob, payload);
      await keepFile(tx, fileId);
      const file = { fileId, size, checksum, fileName: upload.fileName, batch: upload.batch };
      const origin = { creatorId: actor.id, createdBy: actor.name, createdAt: actor.now };
      const asked = { programId, kind, settings, jobId, ...file, ...origin };
      await tx.insert(Import, { id: importId, status: 'pending', ...asked });
      await record(tx, actor, 'import.uploaded', { programId, subjectId: importId });
      return { jobId, importId };
    });
  }

  /** Reads a previewed or failed upload again, against the data as they are now. */
  apply(
    actor: Actor,
    { id: importId, programId, kind }: Import,
    { preview = false, skipBadRows = false, confirmStops, ...given }: Plain<ApplyOptions>,
  ): Promise<Plain<AcceptedImport>> {
    checkWhole(kind, given);
    if (given.mapping) checkMapping(given.mapping, kind, 'mapping');
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const { status, fileId, settings, report } = await tx.findOneByOrFail(Import, {
        id: importId,
      });
      if (status !== 'previewed' && status !== 'failed') {
        throw conflict('not_applicable', `The import is ${status}, and cannot be applied.`);
      }
      if (!(await keepFile(tx, fileId))) {
        throw conflict('upload_gone', 'The upload is no longer kept. Upload the file again.');
      }
      const { mapping } = { ...settings, ...given };
      if (mapping) await checkSharedFeatures(tx, actor, program, mapping);
      const payload = {
        importId,
        preview,
        skipBadRows,
        confirmStops,
        suspensionsSeen: report?.suspended,
      };
      const { jobId } = await enqueue(tx, actor, programId, importJob, payload);
      const mappingIsOwn = !hasAllSites(actor) || (!given.mapping && settings.mappingIsOwn);
      const asked = { ...settings, ...given, mappingIsOwn };
      const again = { jobId, settings: asked, report: null, error: null };
      await tx.update(Import, { id: importId }, { status: 'pending', ...again });
      return { jobId, importId };
    });
  }

  /** With a reason, it also undoes the import's stops. */
  async revert(actor: Actor, upload: Import, reason?: string): Promise<Plain<AcceptedImport>> {
    const { id: importId, programId, status } = upload;
    if (status !== 'applied' && !(status === 'reverted' && reason !== undefined)) {
      throw conflict('not_applied', `The import is ${status}, so there is nothing to revert.`);
    }
    const objection = await objectionToUndoing(this.database.db, actor, upload);
    if (objection) throw forbidden(objection);
    return this.database.transaction(async (tx) => {
      const { jobId } = await enqueue(tx, actor, programId, revertJob, { importId, reason });
      await tx.update(Import, { id: importId }, { jobId });
      return { jobId, importId };
    });
  }

  /** Clears what cancelled or crashed imports wrote ahead, and bad rows that have had their day. */
  async tidy(): Promise<void> {
    const { db } = this.database;
    const old = later(this.clock.now(), -BAD_ROWS_KEPT_MS);
    await execute(
      db,
      sql`DELETE FROM bad_row WHERE import_id IN (SELECT id FROM import WHERE created_at < ${old})`,
    );
    for (const { id } of await rows<{ id: string }>(db, sql`SELECT id FROM program`)) {
      for (const importer of Object.values(IMPORTERS)) {
        const step = async (tx: Db): Promise<boolean> => {
          const program = await lockProgram(tx, id);
          return !(await hasDataJobs(tx, id)) && importer.sweep(tx, program);
        };
        for (let more = true; more;) more = await this.database.transaction(step);
      }
    }
  }
}
