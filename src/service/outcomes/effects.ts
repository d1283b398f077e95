import { STOPS } from '../../engine/cohort/people.js';
import type { Actor } from '../access/principal.js';
import { raiseAlerts } from '../alerts/raise.js';
import { statusOf } from '../beneficiaries/current.js';
import { countOnClosedList, recheckLists } from '../callable/recheck.js';
import type { CallList } from '../listings/call-list.entity.js';
import type { Entry } from '../listings/entry.entity.js';
import { LATEST_FIRST } from '../listings/open-lists.js';
import type { Outcome, Result } from '../listings/outcome.entity.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { overrideStatuses, supersedes } from '../statuses/overrides.js';
import { settleSuspension } from './suspensions.js';

/** These set no status and promise nothing. */
const PLAIN: readonly Result[] = ['reached', 'no_answer'];

/** An entry, with its list's status. */
export type Reported = Entry & Pick<CallList, 'status'>;

async function applyStop(tx: Db, actor: Actor, outcome: Outcome): Promise<void> {
  const { id, programId, person, result } = outcome;
  const status = STOPS.find((stop) => stop === result);
  if (!status || !supersedes(status, await statusOf(tx, programId, person))) return;
  const cause = { source: 'outcome', sourceId: id } as const;
  await overrideStatuses(tx, actor, programId, [{ person, status }], cause);
}

/** A correction does not undo a stop, but the coordinator, who can, must hear of it. */
async function alertToDisputedStop(tx: Db, now: Date, ofCall: readonly Outcome[]): Promise<void> {
  const [{ id, programId, person, result }, ...corrected] = ofCall;
  const stops = corrected.filter((one) => STOPS.some((stop) => stop === one.result));
  if (stops.length === 0) return;
  const status = await statusOf(tx, programId, person);
  const stop = stops.find((one) => one.result === status);
  if (!stop || result === status) return;
  const message =
    `A call was recorded as ${stop.result.replace('_', ' ')}, and then corrected. The person stays ` +
    'off every list until you change their status, so find out which is right.';
  await raiseAlerts(tx, programId, now, [
    { kind: 'stop_disputed', cause: stop.id, subjectId: id, urgent: true, person, message },
  ]);
}

/** A correction keeps its flag. Unless its note is new, it needs no second alert while one is open. */
async function alertToUrgent(
  tx: Db,
  now: Date,
  { id, programId, person, note }: Outcome,
  ofCall: readonly Outcome[],
): Promise<void> {
  const alike = ofCall.filter((one) => one.note === note).map((one) => one.id);
  const open = sql`SELECT FROM alert WHERE program_id = ${programId} AND kind = 'urgent_outcome'
                   AND cause = ANY(${alike}) AND closed_at IS NULL`;
  if (await exists(tx, open)) return;
  const message = 'A caller flagged a call as urgent.';
  await raiseAlerts(tx, programId, now, [
    { kind: 'urgent_outcome', cause: id, subjectId: id, urgent: true, person, message },
  ]);
}

/** What follows from a new outcome on an entry. `program` must be locked. */
export async function applyEffects(
  tx: Db,
  actor: Actor,
  program: Program,
  entry: Reported,
  outcome: Outcome,
): Promise<void> {
  const { now } = actor;
  const hers = await rows<Outcome>(
    tx,
    sql`SELECT * FROM outcome WHERE program_id = ${program.id} AND person = ${entry.person}
        ORDER BY period DESC, ${LATEST_FIRST}`,
  );
  const ofCall = hers.filter(({ period }) => period === entry.period);
  await applyStop(tx, actor, outcome);
  await settleSuspension(tx, actor, outcome, hers);

  // Most people have only plain outcomes, which can change later lists but not their own.
  const isPlain = hers.every(({ result }) => PLAIN.includes(result));
  const except = isPlain && entry.withdrawnFor === null ? entry.callListId : undefined;
  await recheckLists(tx, program, now, { people: [entry.person], except });
  if (entry.status === 'replaced') await countOnClosedList(tx, program, now, entry);

  await alertToDisputedStop(tx, now, ofCall);
  if (outcome.urgent) await alertToUrgent(tx, now, outcome, ofCall);
}
