import { OUTSIDER, Roster } from '../../files/roster.js';
import { atSitesOf } from '../access/principal.js';
import { numbersUsed, peopleOf } from '../beneficiaries/current.js';
import { personWithin, spansCovering } from '../history/blocks.js';
import { rows, sql } from '../platform/database/sql.js';
import type { ImportRun } from './importer.js';

/** The last of the roster's ids, which stands for everyone who was erased. No cell holds a NUL. */
const ERASED = '\0';

/** The people whom an import may name. The rows of someone erased are dropped, not refused. */
export class ProgramRoster extends Roster {
  private constructor(
    ids: readonly string[],
    /** For each position in `ids`, that person's number in the program. */
    readonly numbers: readonly number[],
    private readonly isErased: (id: string) => boolean,
  ) {
    super([...ids, ERASED]);
  }

  static async load({ job, program, isErased }: ImportRun): Promise<ProgramRoster> {
    const ids: string[] = [];
    const numbers: number[] = [];
    for (const span of spansCovering(await numbersUsed(job.db, program.id))) {
      const people = await rows<{ person: number; id: string }>(
        job.db,
        sql`SELECT person, id FROM ${peopleOf(program.id)} b
            WHERE present AND ${personWithin(span)} AND ${atSitesOf(job.actor, sql`site_key`)}`,
      );
      for (const { person, id } of people) {
        ids.push(id);
        numbers.push(person);
      }
    }
    return new ProgramRoster(ids, numbers, isErased);
  }

  override withId(id: string): number | null {
    const position = super.withId(id);
    return position === OUTSIDER && this.isErased(id.trim()) ? this.numbers.length : position;
  }

  wasErased(position: number): boolean {
    return position === this.numbers.length;
  }
}
