import type { Status } from '../../engine/cohort/people.js';
import type { User } from '../auth/user.entity.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Plain } from '../platform/plain.js';
import type { NewHold } from '../statuses/raise-holds.js';

/** Any status but `active`. */
export interface LaterStatus {
  /** The file's own id. A person's number may differ between two databases. */
  readonly id: string;
  readonly status: Status;
  /** It is only what the latest file said, and so a later file may lift it. */
  readonly fromFile: boolean;
}

export type LaterAccount = Plain<User> & { readonly changedAt: Date | null };

export interface ProgramFacts {
  readonly id: string;
  readonly name: string;
  readonly statuses: readonly LaterStatus[];
  readonly holds: readonly NewHold[];
  readonly fingerprints: readonly string[];
}

/** What the old database knows that a restore must not undo. */
export interface LaterFacts {
  readonly programs: readonly ProgramFacts[];
  readonly accounts: readonly LaterAccount[];
}

/** Every account, with the time of the last change to its password or access. */
export function accountsOf(db: Db): Promise<LaterAccount[]> {
  return rows(
    db,
    sql`SELECT a.*, changed_at FROM account a LEFT JOIN (
          SELECT subject_id AS id, max(at) AS changed_at FROM activity
          WHERE action LIKE 'user.%' OR action LIKE 'password.%' GROUP BY 1) changes USING (id)
        ORDER BY serial`,
  );
}

/** The database may be of any release, so this asks only of tables that all have, or checks first. */
export async function readLaterFacts(old: Db): Promise<LaterFacts> {
  const found = await rows<Omit<ProgramFacts, 'statuses' | 'holds'>>(
    old,
    sql`SELECT id, name, ARRAY(SELECT fingerprint FROM erasure WHERE program_id = p.id) AS fingerprints
        FROM program p ORDER BY serial`,
  );
  const programs: ProgramFacts[] = [];
  const hasHolds = await exists(old, sql`SELECT WHERE to_regclass('file_hold') IS NOT NULL`);
  for (const program of found) {
    const people = sql`beneficiary b JOIN program p ON p.id = b.program_id AND p.id = ${program.id}
      AND since <= people_revision AND until > people_revision AND b.id IS NOT NULL`;
    const inactive = sql`SELECT b.id, coalesce(h.status, file_status) AS status, h.status IS NULL AS from_file
      FROM ${people} LEFT JOIN hold h ON h.program_id = p.id AND h.person = b.person
      WHERE coalesce(h.status, file_status) <> 'active' ORDER BY b.person`;
    const held = sql`SELECT b.id, kind, cause, header, value, suspected
      FROM ${people} JOIN file_hold h ON h.program_id = p.id AND h.person = b.person
      WHERE NOT released ORDER BY h.serial`;
    const holds = hasHolds ? await rows<NewHold>(old, held) : [];
    programs.push({ ...program, statuses: await rows<LaterStatus>(old, inactive), holds });
  }
  return { programs, accounts: await accountsOf(old) };
}
