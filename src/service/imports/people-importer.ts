import { readBeneficiaries } from '../../files/beneficiaries.js';
import type { Beneficiary as FileRow, BeneficiaryReading } from '../../files/beneficiaries.js';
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
const OTHER_SITE = 'The person is not at one of your sites. Leave the row to their coordinator.';

function marksAfter({ featureMarks }: Program, { features }: BeneficiaryReading): FeatureMark[] {
  const fresh = features
    .filter(({ marked, auditOnly }) => marked || auditOnly)
    .map(({ name, kind, auditOnly }) => ({ name, kind, auditOnly }));
  return [
    ...featureMarks.filter(({ name }) => !fresh.some((mark) => mark.name === name)),
    ...fresh,
  ];
}

class PeopleImport {
  readonly changes = noChanges();
  readonly revision: PeopleRevision;
  private readonly featureNames: string[];

  constructor(
    private readonly run: ImportRun,
    private readonly reading: BeneficiaryReading,
    private nextNumber: number,
  ) {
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
  const featureKinds = program.featureMarks;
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
      await tx.update(Program, { id: program.id }, { featureMarks: marksAfter(locked, reading) });
      return people.revision.land(tx, locked, run.importId);
    },
  };
}

export const peopleImporter: Importer = {
  stage,
  stageRevert: stagePeopleRevert,
  sweep: sweepChunk,
};
