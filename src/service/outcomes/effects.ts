import { STOPS } from '../../engine/cohort/people.js';
import type { Actor } from '../access/principal.js';
import { raiseAlerts } from '../alerts/raise.js';
import { statusOf } from '../beneficiaries/current.js';
import { countOnClosedList, recheck } from '../callable/recheck.js';
import { LATEST_FIRST } from '../listings/open-lists.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { overrideStatuses, supersedes } from '../statuses/overrides.js';
import { settleSuspension } from './suspensions.js';

function sameCall({ programId, person, period }: Outcome): Sql {
  return sql`FROM outcome WHERE program_id = ${programId} AND person = ${person} AND period = ${period}`;
}

async function applyStop(tx: Db, actor: Actor, outcome: Outcome): Promise<void> {
  const { id, programId, person, result } = outcome;
  const status = STOPS.find((stop) => stop === result);
  if (!status || !supersedes(status, await statusOf(tx, programId, person))) return;
  const cause = { source: 'outcome', sourceId: id } as const;
  await overrideStatuses(tx, actor, programId, [{ person, status }], cause);
}

/** A correction does not undo a stop, but the coordinator, who can, must hear of it. */
async function alertToDisputedStop(tx: Db, now: Date, outcome: Outcome): Promise<void> {
  const { programId, person } = outcome;
  const [standing, ...corrected] = await rows<Outcome>(
    tx,
    sql`SELECT * ${sameCall(outcome)} ORDER BY ${LATEST_FIRST}`,
  );
  if (!corrected.some(({ result }) => STOPS.some((stop) => stop === result))) return;
  const status = await statusOf(tx, programId, person);
  const stop = corrected.find(({ result }) => result === status);
  if (!stop || !STOPS.includes(status) || standing.result === status) return;
  const message =
    `A call was recorded as ${stop.result.replace('_', ' ')}, and then corrected. The person stays ` +
    'off every list until you change their status, so find out which is right.';
  await raiseAlerts(tx, programId, now, [
    {
      kind: 'stop_disputed',
      cause: stop.id,
      subjectId: standing.id,
      urgent: true,
      person,
      message,
    },
  ]);
}

/** A correction keeps its flag, and needs no second alert while the first is open. */
async function alertToUrgent(tx: Db, now: Date, outcome: Outcome): Promise<void> {
  const { id, programId, person } = outcome;
  const open = sql`SELECT FROM alert
    WHERE program_id = ${programId} AND kind = 'urgent_outcome' AND closed_at IS NULL
      AND cause IN (SELECT id::text ${sameCall(outcome)} AND note IS NOT DISTINCT FROM ${outcome.note})`;
  if (await exists(tx, open)) return;
  const message = 'A caller flagged a call as urgent.';
  await raiseAlerts(tx, programId, now, [
    { kind: 'urgent_outcome', cause: id, subjectId: id, urgent: true, person, message },
  ]);
}

/** What follows from a new outcome. `program` must be locked. */
export async function applyEffects(
  tx: Db,
  actor: Actor,
  program: Program,
  outcome: Outcome,
): Promise<void> {
  const { now } = actor;
  await applyStop(tx, actor, outcome);
  await settleSuspension(tx, actor, outcome);
  await recheck(tx, program.id, now, [outcome.person]);
  await countOnClosedList(tx, program, now, outcome);
  await alertToDisputedStop(tx, now, outcome);
  if (outcome.urgent) await alertToUrgent(tx, now, outcome);
}
