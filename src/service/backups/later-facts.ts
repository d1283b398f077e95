import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { NewHold } from '../statuses/raise-holds.js';

export interface Stop {
  /** The file's own id. A person's number may differ between two databases. */
  readonly id: string;
  readonly status: Status;
}

export interface ProgramFacts {
  readonly id: string;
  readonly name: string;
  readonly stops: readonly Stop[];
  readonly holds: readonly NewHold[];
  readonly fingerprints: readonly string[];
}

/** What the old database knows that a restore must not undo. */
export interface LaterFacts {
  readonly programs: readonly ProgramFacts[];
  readonly inactiveAccountIds: readonly string[];
}

/** The database may be of any release, so this asks only of tables that all have, or checks first. */
export async function readLaterFacts(old: Db): Promise<LaterFacts> {
  const found = await rows<Omit<ProgramFacts, 'stops' | 'holds'>>(
    old,
    sql`SELECT id, name, ARRAY(SELECT fingerprint FROM erasure WHERE program_id = p.id) AS fingerprints
        FROM program p ORDER BY serial`,
  );
  const programs: ProgramFacts[] = [];
  const hasHolds = await exists(old, sql`SELECT WHERE to_regclass('file_hold') IS NOT NULL`);
  for (const program of found) {
    const people = sql`beneficiary b JOIN program p ON p.id = b.program_id AND p.id = ${program.id}
      AND since <= people_revision AND until > people_revision AND b.id IS NOT NULL`;
    const stopped = sql`SELECT b.id, coalesce(h.status, file_status) AS status
      FROM ${people} LEFT JOIN hold h ON h.program_id = p.id AND h.person = b.person
      WHERE coalesce(h.status, file_status) = ANY(${STOPS}) ORDER BY b.person`;
    const held = sql`SELECT b.id, kind, cause, header, value, suspected
      FROM ${people} JOIN file_hold h ON h.program_id = p.id AND h.person = b.person
      WHERE NOT released ORDER BY h.serial`;
    const holds = hasHolds ? await rows<NewHold>(old, held) : [];
    programs.push({ ...program, stops: await rows<Stop>(old, stopped), holds });
  }
  const inactive = await rows<{ id: string }>(old, sql`SELECT id FROM account WHERE NOT active`);
  return { programs, inactiveAccountIds: inactive.map(({ id }) => id) };
}
