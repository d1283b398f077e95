import { STOPS } from '../../engine/cohort/people.js';
import { firstDayOfWeek } from '../../engine/cohort/periods.js';
import { readBeneficiaries } from '../../files/beneficiaries.js';
import type { Beneficiary as FileRow, BeneficiaryReading } from '../../files/beneficiaries.js';
import { featureName } from '../../files/columns/column.js';
import { PhoneIds } from '../../files/meaning/phone-ids.js';
import type { Mapping } from '../../files/settings.js';
import { coversSite } from '../access/principal.js';
import { aliasOf, giveAliases, withNumbersAsIds } from '../beneficiaries/aliases.js';
import type { Identified } from '../beneficiaries/aliases.js';
import { numbersUsed } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { PeopleFinder } from '../beneficiaries/finder.js';
import { BLANK_PROFILE, overlaid, profileOf, sameProfile } from '../beneficiaries/profile.js';
import type { Profile } from '../beneficiaries/profile.js';
import { sweepChunk } from '../beneficiaries/statements.js';
import { latestObserved, summariesOf } from '../history/summaries.js';
import { batchesOf } from '../platform/collections.js';
import { execute, sql, storable } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { weeksOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import type { FeatureMark } from '../programs/program.entity.js';
import { noChanges } from './importer.js';
import type { Importer, ImportRun, Landing, Staged } from './importer.js';
import { suspendMissing } from './people-missing.js';
import { stagePeopleRevert } from './people-revert.js';
import { PEOPLE_AT_ONCE, PeopleRevision } from './people-revision.js';
import type { Version } from './people-revision.js';
import { noteReplaced } from './replaced.js';
import { checkSharedPhones } from './shared-phones.js';

const STILL_STOPPED =
  'The person has opted out, is bereaved or has died, and no file can undo that. A coordinator can.';
const OTHER_SITE = 'The person is not at one of your sites. Leave the row to their coordinator.';

/** A wrong mapping stops people by the hundred, and real opt-outs come a few at a time. */
const MANY_STOPS = { people: 10, ofProgram: 0.2, ofFile: 0.5 };

/** Fewer numbers than this are judged together with some of the ids that the program has. */
const FEW_NUMBERS = 20;
const STORED_IDS_JUDGED = 2000;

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
  /** By number, whether the file names each of those who were known before it. */
  readonly named: Uint8Array;
  /** Those who were held, and whose row has now been read. */
  readonly reread: number[] = [];
  private readonly counts = { stopped: 0, stoppedNew: 0, returned: 0 };
  private readonly featureNames: string[];

  constructor(
    private readonly run: ImportRun,
    private readonly reading: BeneficiaryReading,
    private readonly finder: PeopleFinder,
    private readonly phoneIds: PhoneIds,
    private nextNumber: number,
  ) {
    this.named = new Uint8Array(nextNumber);
    this.revision = new PeopleRevision(run.job, run.program);
    this.featureNames = reading.features.map(({ name }) => name);
  }

  async take(batch: readonly FileRow[]): Promise<void> {
    const known = await this.find(batch.map(({ id }) => id));
    const newlyGiven = batch.filter(({ id, phone }) => phone && phone !== known.get(id)?.phone);
    if (this.named.length > 0) await checkSharedPhones(this.run, this.reading, newlyGiven);
    const versions: Version[] = [];
    const people: number[] = [];
    const statements: Profile[] = [];
    const exposed: Identified[] = [];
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
      const id = current?.id ?? row.id;
      const isFound = !current?.alias && this.phoneIds.isPhone(id, profile.phone);
      const alias = isFound ? aliasOf(this.run.program, id) : (current?.alias ?? null);
      if (current && isFound) exposed.push({ person, id, alias: null, phone: profile.phone });
      if (!same) versions.push({ ...profile, person, id, alias, present: true });
      this.changes[same ? 'unchanged' : current?.present ? 'changed' : 'added']++;
    }
    if (!this.run.mayLand()) return;
    await this.hidePhoneIds(exposed);
    await this.revision.write(versions, people, statements);
  }

  /** For people who are stored already. It changes nothing that the files said, so need not wait to land. */
  async hidePhoneIds(people: readonly Identified[]): Promise<void> {
    const { job, program } = this.run;
    if (people.length > 0) await job.stage((tx) => giveAliases(tx, program, people, this.phoneIds));
  }

  /** Looks people up, and notes that the file names them. */
  async find(ids: readonly string[]): Promise<Map<string, Person>> {
    const known = await this.finder.find(this.run.job.db, ids);
    for (const { person } of known.values()) this.named[person] = 1;
    return known;
  }

  effects(suspended: number): Staged['effects'] {
    const { stopped, stoppedNew, returned } = this.counts;
    const { added, changed, unchanged } = this.changes;
    const isMany =
      stopped - stoppedNew > MANY_STOPS.ofProgram * this.named.length ||
      stoppedNew > MANY_STOPS.ofFile * Math.max(added, MANY_STOPS.people) ||
      (this.run.asked.mapping !== undefined &&
        stopped > MANY_STOPS.ofFile * (added + changed + unchanged));
    return { stopped, returned, suspended, stopsMany: isMany && stopped >= MANY_STOPS.people };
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
    if (status && STOPS.includes(status) && !STOPS.includes(current?.status ?? 'active')) {
      this.counts.stopped++;
      if (!current) this.counts.stoppedNew++;
    }
    if (current?.status === 'suspended' && (status ?? 'active') === 'active')
      this.counts.returned++;
    if (current?.status === 'held') this.reread.push(person);
    if (status === null || !current || status === current.status) return;
    if (STOPS.includes(current.status) && !STOPS.includes(status)) {
      this.reading.warnings.add(STILL_STOPPED, row);
    }
  }
}

/** The start of the latest week with states, if the program has one. */
async function lastDayOf(db: Db, program: Program): Promise<number | undefined> {
  const latest = latestObserved(await summariesOf(db, program.id));
  return program.periods === 'weeks' && latest !== undefined
    ? firstDayOfWeek(latest, weeksOf(program))
    : undefined;
}

async function stage(run: ImportRun): Promise<Staged> {
  const { job, program, source, settings } = run;
  const featureKinds = standingMarks(program, settings.mapping);
  const finder = await PeopleFinder.load(job.db, program.id);
  const countKnown = async (ids: readonly string[]): Promise<number> =>
    (await finder.find(job.db, ids.map(storable))).size;
  const phoneIds = new PhoneIds(settings.country);
  const reading = await readBeneficiaries(
    source,
    { ...settings, featureKinds, countKnown },
    phoneIds,
  );
  const people = new PeopleImport(
    run,
    reading,
    finder,
    phoneIds,
    await numbersUsed(job.db, program.id),
  );
  const stored =
    phoneIds.numbers > 0 && phoneIds.numbers < FEW_NUMBERS
      ? await withNumbersAsIds(job.db, program.id, { limit: STORED_IDS_JUDGED })
      : [];
  for (const { id, phone } of stored) phoneIds.see(id, phone);
  if (run.mayLand()) await people.hidePhoneIds(stored);
  for await (const records of reading.batches()) {
    run.reportReading();
    for (const batch of batchesOf(records, PEOPLE_AT_ONCE)) await people.take(batch);
  }
  // A batch comes from a program, which writes ISO dates, and may well be about a few old records.
  if (!('objects' in source)) reading.checkCalendars(await lastDayOf(job.db, program));
  for (const ids of run.asked.whole ? batchesOf(reading.unreadIds, PEOPLE_AT_ONCE) : [])
    await people.find(ids.map(storable));
  const missing = run.asked.whole ? await suspendMissing(run, people.revision, people.named) : [];

  const land: Landing = async (tx, locked) => {
    const marks = { before: locked.featureMarks, after: marksAfter(featureKinds, reading) };
    await tx.update(Program, { id: program.id }, { featureMarks: marks.after });
    await noteReplaced(tx, run.importId, { marks });
    if (reading.givesStatuses) {
      await execute(
        tx,
        sql`DELETE FROM file_hold WHERE program_id = ${program.id} AND cause = 'bad_row' AND person = ANY(${people.reread})`,
      );
    }
    return people.revision.land(tx, locked, run.importId);
  };
  return { reading, changes: people.changes, effects: people.effects(missing.length), land };
}

export const peopleImporter: Importer = {
  stage,
  stageRevert: stagePeopleRevert,
  sweep: sweepChunk,
};
