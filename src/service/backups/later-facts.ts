import type { Status } from '../../engine/cohort/people.js';
import { peopleOf, STOPS } from '../beneficiaries/current.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';

export interface Stop {
  /** The file's own id. A person's number may differ between two databases. */
  readonly id: string;
  readonly status: Status;
}

export interface ProgramFacts {
  readonly id: string;
  readonly name: string;
  readonly stops: readonly Stop[];
  readonly fingerprints: readonly string[];
}

/** What the old database knows that a restore must not undo. */
export interface LaterFacts {
  readonly programs: readonly ProgramFacts[];
  readonly inactiveAccountIds: readonly string[];
}

export async function readLaterFacts(old: Db): Promise<LaterFacts> {
  const found = await rows<Omit<ProgramFacts, 'stops'>>(
    old,
    sql`SELECT id, name, ARRAY(SELECT fingerprint FROM erasure WHERE program_id = p.id) AS fingerprints
        FROM program p ORDER BY serial`,
  );
  const programs: ProgramFacts[] = [];
  for (const program of found) {
    const stopped = sql`SELECT id, status FROM ${peopleOf(program.id)} b
                        WHERE status = ANY(${STOPS}) AND id IS NOT NULL ORDER BY person`;
    programs.push({ ...program, stops: await rows<Stop>(old, stopped) });
  }
  const inactive = await rows<{ id: string }>(old, sql`SELECT id FROM account WHERE NOT active`);
  return { programs, inactiveAccountIds: inactive.map(({ id }) => id) };
}
