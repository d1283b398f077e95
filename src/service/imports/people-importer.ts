import { readBeneficiaries } from '../../files/beneficiaries.js';
import type { Beneficiary as FileRow, BeneficiaryReading } from '../../files/beneficiaries.js';
import { featureName } from '../../files/columns/column.js';
import type { Mapping } from '../../files/settings.js';
import { coversSite } from '../access/principal.js';
import { numbersUsed, peopleWithIds, STOPS } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { BLANK_PROFILE, overlaid, profileOf, sameProfile } from '../beneficiaries/profile.js';
import type { Profile } from '../beneficiaries/profile.js';
import { batchesOf } from '../platform/collections.js';
import { rows, sql } from '../platform/database/sql.js';
import { Program } from '../programs/program.entity.js';
import type { FeatureMark } from '../programs/program.entity.js';
import { noChanges } from './importer.js';
import type { Importer, ImportRun, Staged } from './importer.js';
import { stagePeopleRevert } from './people-revert.js';
import { PEOPLE_AT_ONCE, PeopleRevision } from './people-revision.js';
import type { Version } from './people-revision.js';
import { sweepChunk } from './statements.js';

const STILL_STOPPED =
  'The person has opted out, is bereaved or has died, and no file can undo that. A coordinator can.';
const SHARED_PHONE = 'The phone is shared with someone already in the program. Both are kept.';
const OTHER_SITE = 'The person is not at one of your sites. Leave the row to their coordinator.';

/** A mark lasts from file to file, until a mapping makes the column a plain feature again. */
function standingMarks({ featureMarks }: Program, mapping?: Mapping): FeatureMark[] {
  const plain = Object.entries(mapping?.columns ?? {})
    .filter(([, role]) => role === 'feature')
    .map(([header]) => featureName(header));
  return featureMarks.filter(({ name }) => !plain.includes(name));
}

function marksAfter(standing: FeatureMark[], { features }: BeneficiaryReading): FeatureMark[] {
  const fresh = features
    .filter(({ marked, auditOnly }) => marked || auditOnly)
    .map(({ name, kind, auditOnly }) => ({ name, kind, auditOnly }));
  return [...standing.filter(({ name }) => !fresh.some((mark) => mark.name === name)), ...fresh];
}

class PeopleImport {
  readonly changes = noChanges();
  readonly revision: PeopleRevision;
  private readonly featureNames: string[];
  private readonly hadPeople: boolean;

  constructor(
    private readonly run: ImportRun,
    private readonly reading: BeneficiaryReading,
    private nextNumber: number,
  ) {
    this.hadPeople = nextNumber > 0;
    this.revision = new PeopleRevision(run.job, run.program);
    this.featureNames = reading.features.map(({ name }) => name);
  }

  async take(batch: readonly FileRow[]): Promise<void> {
    const { job, program } = this.run;
    const ids = batch.map(({ id }) => id);
    const found = await rows<Person>(
      job.db,
      sql`SELECT b.* FROM ${peopleWithIds(program.id, ids)}`,
    );
    const known = new Map(found.map((person) => [person.id, person]));
    await this.noteSharedPhones(
      batch.filter(({ id, phone }) => phone && phone !== known.get(id)?.phone),
    );
    const versions: Version[] = [];
    const people: number[] = [];
    const statements: Profile[] = [];
    for (const row of batch) {
      const current = known.get(row.id);
      const statement = profileOf(row, this.featureNames);
      const profile = overlaid(current ?? BLANK_PROFILE, statement);
      if (!this.admits(row, current, profile)) continue;
      const person = current?.person ?? this.nextNumber++;
      this.checkStatus(row, person, current);
      people.push(person);
      statements.push(statement);
      const same = current?.present && sameProfile(current, profile);
      if (!same) versions.push({ ...profile, person, id: row.id, present: true });
      this.changes[same ? 'unchanged' : current?.present ? 'changed' : 'added']++;
    }
    if (this.run.mayLand()) await this.revision.write(versions, people, statements);
  }

  /** The reader compares a file's phones with one another; this, with those of earlier files. */
  private async noteSharedPhones(newlyGiven: readonly FileRow[]): Promise<void> {
    if (!this.hadPeople || newlyGiven.length === 0) return;
    const { job, program } = this.run;
    const taken = await rows<{ wanted: string }>(
      job.db,
      // OFFSET 0 holds the planner to the index of phones, however small it takes the table to be.
      sql`SELECT wanted FROM unnest(${newlyGiven.map(({ phone }) => phone)}::text[]) wanted,
            LATERAL (SELECT * FROM beneficiary WHERE phone = wanted OFFSET 0) b
          WHERE program_id = ${program.id} AND present
            AND since <= ${program.peopleRevision} AND until > ${program.peopleRevision}`,
    );
    const phones = new Set(taken.map(({ wanted }) => wanted));
    for (const { row, phone } of newlyGiven) {
      if (phones.has(phone ?? '')) this.reading.warnings.add(SHARED_PHONE, row);
    }
  }

  private admits(row: FileRow, current: Person | undefined, profile: Profile): boolean {
    if (!current && this.run.isErased(row.id)) {
      this.changes.erased++;
      return false;
    }
    const sites = current?.present ? [current.site, profile.site] : [profile.site];
    const { actor } = this.run.job;
    if (sites.every((site) => coversSite(actor, site))) return true;
    this.reading.reject(row.row, 'site', OTHER_SITE);
    return false;
  }

  private checkStatus({ row, status }: FileRow, person: number, current?: Person): void {
    this.revision.noteStatus(person, status, current?.status);
    if (status === null || !current || status === current.status) return;
    if (STOPS.includes(current.status) && !STOPS.includes(status)) {
      this.reading.warnings.add(STILL_STOPPED, row);
    }
  }
}

async function stage(run: ImportRun): Promise<Staged> {
  const { job, program, source, settings } = run;
  const featureKinds = standingMarks(program, settings.mapping);
  const reading = await readBeneficiaries(source, { ...settings, featureKinds });
  const people = new PeopleImport(run, reading, await numbersUsed(job.db, program.id));
  for await (const records of reading.batches()) {
    run.reportReading();
    for (const batch of batchesOf(records, PEOPLE_AT_ONCE)) await people.take(batch);
  }
  return {
    summary: reading.summary(),
    changes: people.changes,
    land: async (tx, locked) => {
      await tx.update(
        Program,
        { id: program.id },
        { featureMarks: marksAfter(featureKinds, reading) },
      );
      return people.revision.land(tx, locked, run.importId);
    },
  };
}

export const peopleImporter: Importer = {
  stage,
  stageRevert: stagePeopleRevert,
  sweep: sweepChunk,
};
