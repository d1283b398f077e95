import { withAsciiDigits } from '../../files/cells/text.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { peopleWithIds } from './current.js';
import type { Person } from './current.js';

/** Finds people by their ids, in whatever script's digits those were first written. */
export class PeopleFinder {
  private constructor(
    private readonly programId: string,
    /** By its form in ASCII digits, each stored id that has others. */
    private readonly spellings: ReadonlyMap<string, string>,
  ) {}

  static async load(db: Db, programId: string): Promise<PeopleFinder> {
    const query = sql`SELECT id FROM beneficiary
                      WHERE program_id = ${programId} AND octet_length(id) > length(id)`;
    const found = await rows<Pick<Person, 'id'>>(db, query);
    return new PeopleFinder(programId, new Map(found.map(({ id }) => [withAsciiDigits(id), id])));
  }

  /** By the ids as they were given. */
  async find(db: Db, ids: readonly string[]): Promise<Map<string, Person>> {
    const wanted = [...new Set(ids.flatMap((id) => this.formsOf(id)))];
    const found = await rows<Person>(
      db,
      sql`SELECT b.* FROM ${peopleWithIds(this.programId, wanted)}`,
    );
    const byId = new Map(found.map((person) => [person.id, person]));
    return new Map(
      ids.flatMap((id) => {
        const person = this.formsOf(id)
          .map((form) => byId.get(form))
          .find(Boolean);
        return person ? [[id, person] as const] : [];
      }),
    );
  }

  private formsOf(id: string): string[] {
    const ascii = withAsciiDigits(id);
    return [id, ascii, this.spellings.get(ascii) ?? id];
  }
}
