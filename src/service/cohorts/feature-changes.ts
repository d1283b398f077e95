import { TextColumn } from '../../files/features/text-column.js';
import type { Profile } from '../beneficiaries/profile.js';
import { chunksOf, unpackStatements } from '../beneficiaries/statements.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';

/** A value that an import replaced. It describes its person's rows before the period `until`. */
export interface EarlierValue {
  readonly until: number;
  readonly text: string;
}

/** By feature and then by a person's number, oldest first. Those that never changed are absent. */
export type FeatureChanges = ReadonlyMap<string, ReadonlyMap<number, readonly EarlierValue[]>>;

/** Follows what imports said, in their order, and notes each value that one replaced. */
class Replay {
  readonly changes = new Map<string, Map<number, EarlierValue[]>>();
  private readonly latest = new Map<string, TextColumn<string>>();
  private readonly named = new Set<number>();

  /** The first statement about a person describes all of their past, as nothing else can. */
  take(person: number, features: Profile['features'], until: number | null): void {
    const isLater = until !== null && this.named.has(person);
    this.named.add(person);
    for (const name in features) {
      let column = this.latest.get(name);
      if (!column) this.latest.set(name, (column = new TextColumn<string>('')));
      const text = column.at(person);
      if (text === features[name]) continue;
      column.set(person, features[name]);
      if (isLater) this.note(name, person, { until, text });
    }
  }

  private note(name: string, person: number, earlier: EarlierValue): void {
    const byPerson = this.changes.get(name) ?? new Map<number, EarlierValue[]>();
    this.changes.set(name, byPerson.set(person, [...(byPerson.get(person) ?? []), earlier]));
  }
}

/**
 * How people's features have changed since the history began. It is worked out from what each
 * import said, so one that is reverted leaves no trace, and an erased person none either.
 */
export async function readFeatureChanges(db: Db, program: Program): Promise<FeatureChanges> {
  const imports = await rows<{ revision: number; describesFrom: number | null; known: number }>(
    db,
    sql`SELECT revision, describes_from,
               (report->>'changed')::int + (report->>'unchanged')::int AS known
        FROM import WHERE program_id = ${program.id} AND kind = 'beneficiaries'
          AND status = 'applied' AND revision <= ${program.peopleRevision}`,
  );
  const replay = new Replay();
  const mayChange = imports.some(({ describesFrom, known }) => describesFrom !== null && known > 0);
  if (!mayChange) return replay.changes;
  const periods = new Map(imports.map(({ revision, describesFrom }) => [revision, describesFrom]));
  for await (const chunk of chunksOf(db, program.id, (revision) => periods.has(revision))) {
    const until = periods.get(chunk.revision) ?? null;
    unpackStatements(chunk.packed).forEach(({ features }, i) => {
      replay.take(chunk.people[i], features, until);
    });
  }
  return replay.changes;
}
