import { STATUSES, STOPS } from '../../engine/cohort/people.js';
import type { Actor } from '../access/principal.js';
import { raiseAlerts } from '../alerts/raise.js';
import { peopleOf } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { LATEST_FIRST } from '../listings/open-lists.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { lockProgram } from '../programs/lock.js';
import { overrideStatuses, noteStatuses, supersedes, SUSPENSIONS } from '../statuses/overrides.js';

function sameCall({ programId, person, period }: Outcome): Sql {
  return sql`SELECT id FROM outcome
             WHERE program_id = ${programId} AND person = ${person} AND period = ${period}`;
}

/** Whether it is the outcome that stands, and not a late arrival that was already corrected. */
function stands(outcome: Outcome): Sql {
  return sql`${outcome.id} = (${sameCall(outcome)} ORDER BY ${LATEST_FIRST} LIMIT 1)`;
}

async function currentOf(tx: Db, { programId, person }: Outcome): Promise<Person> {
  const query = sql`SELECT * FROM ${peopleOf(programId)} b WHERE person = ${person}`;
  return (await rows<Person>(tx, query))[0];
}

/** A wrong number recorded by a slip of the thumb goes with its correction. An opt-out does not. */
async function liftCorrectedSuspension(tx: Db, actor: Actor, outcome: Outcome): Promise<void> {
  const { programId, person } = outcome;
  const corrected = sql`FROM hold
    WHERE program_id = ${programId} AND person = ${person} AND status = ANY(${SUSPENSIONS})
      AND source_id IN (${sameCall(outcome)}) AND ${stands(outcome)}`;
  if (!(await exists(tx, sql`SELECT ${corrected}`))) return;
  await lockProgram(tx, programId);
  if ((await rows(tx, sql`DELETE ${corrected} RETURNING person`)).length === 0) return;
  const { status } = await currentOf(tx, outcome);
  await noteStatuses(tx, actor, programId, [{ person, status }], { source: 'outcome' });
}

/** Only outcomes that bear on a status take the program's lock, so callers rarely wait for it. */
export async function applyEffects(tx: Db, actor: Actor, outcome: Outcome): Promise<void> {
  const { id, programId, person } = outcome;
  const status = STATUSES.find((name) => name === outcome.result);
  if (status === undefined) await liftCorrectedSuspension(tx, actor, outcome);
  else if (STOPS.includes(status) || (await exists(tx, sql`SELECT WHERE ${stands(outcome)}`))) {
    const program = await lockProgram(tx, programId);
    if (supersedes(status, (await currentOf(tx, outcome)).status)) {
      const cause = { source: 'outcome', sourceId: id } as const;
      await overrideStatuses(tx, actor, program, [{ person, status }], cause);
    }
  }
  if (!outcome.urgent) return;
  const message = 'A caller flagged a call as urgent.';
  await raiseAlerts(tx, programId, actor.now, [
    { kind: 'urgent_outcome', cause: id, subjectId: id, urgent: true, person, message },
  ]);
}
