import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { levelOf } from '../../files/cells/text.js';
import { STILL_CURRENT } from '../beneficiaries/beneficiary.entity.js';
import { peopleOf } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import type { Profile } from '../beneficiaries/profile.js';
import { StatementChunk } from '../beneficiaries/statement-chunk.entity.js';
import { packStatements } from '../beneficiaries/statements.js';
import type { JobContext } from '../jobs/job-kind.js';
import { shareOutOpenLists } from '../listings/share-out.js';
import { execute, json, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { Program } from '../programs/program.entity.js';
import { overrideStatuses, supersedes } from '../statuses/overrides.js';
import type { NewStatus } from '../statuses/overrides.js';

/** How many people one transaction writes. */
export const PEOPLE_AT_ONCE = 500;

export type Version = Profile & Pick<Person, 'person' | 'id' | 'alias' | 'present'>;

/** The next revision of a program's people, written ahead of the moment that it lands. */
export class PeopleRevision {
  private readonly number: number;
  private readonly stops: NewStatus[] = [];
  private chunks = 0;

  constructor(
    private readonly job: JobContext,
    program: Program,
  ) {
    this.number = program.peopleRevision + 1;
  }

  /** Notes a file's status, which becomes an override if the person must never be called. */
  noteStatus(person: number, status: Status | null, current: Status = 'active'): void {
    if (status && STOPS.includes(status) && supersedes(status, current)) {
      this.stops.push({ person, status });
    }
  }

  /** `statements` has what the file said about each of `people`, changed or not. */
  async write(
    versions: readonly Version[],
    people: number[],
    statements?: Profile[],
  ): Promise<void> {
    const { programId } = this.job;
    const chunk = { programId, revision: this.number, position: this.chunks++, people };
    const packed = statements ? packStatements(statements) : null;
    const keyed = versions.map((version) => {
      return { ...version, siteKey: version.site && levelOf(version.site) };
    });
    await this.job.stage(async (tx) => {
      await tx.insert(StatementChunk, { ...chunk, packed });
      await execute(
        tx,
        sql`UPDATE beneficiary SET until = ${this.number}
            WHERE program_id = (SELECT ${programId}::uuid) AND until = ${STILL_CURRENT}
              AND person = ANY(${versions.map(({ person }) => person)})`,
      );
      await execute(
        tx,
        sql`INSERT INTO beneficiary (program_id, since, person, id, alias, present, name, phone, site,
              site_key, worker, trial_arm, file_status, enrolled_on, ends_on, features)
            SELECT ${programId}, ${this.number}, * FROM jsonb_to_recordset(${json(keyed)}) AS (
              person int, id text, alias text, present boolean, name text, phone text, site text,
              "siteKey" text, worker text, "trialArm" text, "fileStatus" text, "enrolledOn" text,
              "endsOn" text, features jsonb)`,
      );
    });
  }

  async land(tx: Db, program: Program, sourceId?: string): Promise<number> {
    const { actor } = this.job;
    const stops = await this.stillToStop(tx);
    await this.dropOutdatedReviews(tx);
    await tx.update(Program, { id: program.id }, { peopleRevision: this.number });
    await overrideStatuses(tx, actor, program.id, stops, { source: 'file', sourceId });
    await shareOutOpenLists(tx, program, actor.now);
    return this.number;
  }

  /** An outcome may have set a graver status while the file was being read. */
  private async stillToStop(tx: Db): Promise<NewStatus[]> {
    if (this.stops.length === 0) return [];
    const current = await rows<NewStatus>(
      tx,
      sql`SELECT person, status FROM ${peopleOf(this.job.programId)} b
          WHERE person = ANY(${this.stops.map(({ person }) => person)})`,
    );
    const statuses = new Map(current.map(({ person, status }) => [person, status]));
    return this.stops.filter(({ person, status }) =>
      supersedes(status, statuses.get(person) ?? 'active'),
    );
  }

  /** Setting someone active by hand overrules what the files said then, not what they say later. */
  private async dropOutdatedReviews(tx: Db): Promise<void> {
    const version = sql`FROM beneficiary WHERE program_id = hold.program_id AND person = hold.person`;
    const isOutdated = sql`program_id = ${this.job.programId}
      AND (SELECT file_status ${version} AND since = ${this.number})
          IS DISTINCT FROM (SELECT file_status ${version} AND until = ${this.number})`;
    await execute(tx, sql`DELETE FROM hold WHERE status = 'active' AND ${isOutdated}`);
    await execute(
      tx,
      sql`UPDATE hold SET status_before = NULL WHERE status_before = 'active' AND ${isOutdated}`,
    );
  }
}
