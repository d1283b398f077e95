import type { People, Status } from '../../engine/cohort/people.js';
import { withEnds } from '../../engine/selection/eligibility.js';
import { periodOf } from '../../files/cells/periods.js';
import { OUTSIDER, Roster, stayOf } from '../../files/roster.js';
import { atSitesOf } from '../access/principal.js';
import { phoneOf } from '../beneficiaries/aliases.js';
import { numbersUsed, peopleOf } from '../beneficiaries/current.js';
import { datedOf } from '../beneficiaries/profile.js';
import { blockOf, personWithin, spansCovering } from '../history/blocks.js';
import type { Span } from '../history/blocks.js';
import { readingAhead } from '../platform/collections.js';
import { rows, sql } from '../platform/database/sql.js';
import { weeksOf } from '../programs/calendar.js';
import type { ImportRun } from './importer.js';

/** The last of the roster's ids, which stands for everyone who was erased. No cell holds a NUL. */
const ERASED = '\0';

interface Member {
  readonly person: number;
  readonly id: string;
  /** Whether the person is at one of the importer's sites. */
  readonly covered: boolean | null;
  readonly alias?: string | null;
  readonly phone?: string | null;
  readonly status?: Status;
  readonly enrolledOn?: string | null;
  readonly endsOn?: string | null;
}

/**
 * The people whom an import may name. The rows of someone erased are dropped, not refused. People
 * at other sites pass for outsiders, but are known, since one of them may share a phone.
 */
export class ProgramRoster extends Roster {
  /** For each position in `ids`, that person's number in the program. They ascend. */
  readonly numbers: readonly number[];
  private readonly positionsByBlock: number[][] = [];

  private constructor(
    private readonly run: ImportRun,
    private readonly members: readonly Member[],
  ) {
    super(
      [...members.map(({ id }) => id), ERASED],
      // With no phone at all, a roster tries every id as one.
      members.some(({ phone }) => phone)
        ? members.map(({ id, alias = null, phone = null }) => phoneOf({ id, alias, phone }))
        : [],
      (position) => {
        const { enrolledOn = null, endsOn = null, status = 'active' } = members.at(position) ?? {};
        return stayOf(datedOf(enrolledOn), datedOf(endsOn), status);
      },
    );
    this.numbers = members.map(({ person }) => person);
    members.forEach(({ person, covered }, position) => {
      if (covered) (this.positionsByBlock[blockOf(person)] ??= []).push(position);
    });
  }

  static async load(run: ImportRun, purpose?: 'for a log'): Promise<ProgramRoster> {
    const { job, program } = run;
    const more = purpose
      ? sql`, alias, phone, status, enrolled_on AS "enrolledOn", ends_on AS "endsOn"`
      : sql``;
    const spans = spansCovering(await numbersUsed(job.db, program.id));
    // The driver reads one array much faster than it reads a row for each person.
    const membersIn = (span: Span): Promise<{ found: Member[] | null }[]> =>
      rows(
        job.db,
        sql`SELECT json_agg(member) AS found FROM (
              SELECT person, id, ${atSitesOf(job.actor, sql`site_key`)} AS covered ${more}
              FROM ${peopleOf(program.id)} b
              WHERE present AND ${personWithin(span)} ORDER BY person) member`,
      );
    const members: Member[] = [];
    for await (const [{ found }] of readingAhead(spans, membersIn)) members.push(...(found ?? []));
    return new ProgramRoster(run, members);
  }

  override withId(id: string): number | null {
    const position = super.withId(id);
    if (position === OUTSIDER && this.run.isErased(id.trim())) return this.members.length;
    return position === null ? null : this.ifCovered(position);
  }

  override withPhone(phone: string, day?: number): number {
    return this.ifCovered(super.withPhone(phone, day));
  }

  wasErased(position: number): boolean {
    return position === this.members.length;
  }

  /** The positions of those in a span whom the import may name. */
  within({ from, to }: Span): number[] {
    return this.positionsByBlock.slice(from, to).flat();
  }

  /** When each person is in the program. */
  people(): Pick<People, 'status' | 'enrolled' | 'ends'> {
    const { program } = this.run;
    const weekOf = (date?: string | null): number =>
      periodOf(datedOf(date ?? null), weeksOf(program));
    const enrolled = Float64Array.from(this.members, ({ enrolledOn }) => weekOf(enrolledOn));
    const ends = Float64Array.from(this.members, ({ endsOn }) => weekOf(endsOn));
    const status = this.members.map((member) => member.status ?? 'active');
    return withEnds({ status, enrolled, ends }, program.settings.programLength);
  }

  private ifCovered(position: number): number {
    return position < 0 || this.members.at(position)?.covered ? position : OUTSIDER;
  }
}
