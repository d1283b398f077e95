import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import type { Actor } from '../access/principal.js';
import { statusOf } from '../beneficiaries/current.js';
import { StatusOverride } from '../beneficiaries/status.entity.js';
import { STANDS } from '../listings/open-lists.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { exists, firstRow, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { noteStatuses } from '../statuses/overrides.js';

/** These keep a person off later lists until a coordinator has looked into it. */
const SUSPENSIONS: readonly Status[] = ['wrong_number', 'moved'];

type Override = Pick<StatusOverride, 'status' | 'sourceId' | 'statusBefore'>;

/** What the latest call that somebody answered found, unless a coordinator has set a status since. */
async function suspensionDue(tx: Db, arrived: Outcome): Promise<Override | undefined> {
  const theirs = sql`program_id = ${arrived.programId} AND person = ${arrived.person}`;
  const latest = await firstRow<Outcome>(
    tx,
    sql`SELECT * FROM outcome o WHERE ${theirs} AND result <> 'no_answer' AND ${STANDS}
        ORDER BY period DESC LIMIT 1`,
  );
  const status = SUSPENSIONS.find((one) => one === latest?.result);
  if (!latest || !status) return undefined;
  // Of two things at one instant, the one that has just arrived is the later.
  const isSince = latest.id === arrived.id ? sql`at > ${latest.at}` : sql`at >= ${latest.at}`;
  const review = sql`SELECT FROM status_change WHERE ${theirs} AND source = 'hand' AND ${isSince}`;
  return (await exists(tx, review))
    ? undefined
    : { status, sourceId: latest.id, statusBefore: null };
}

/**
 * Suspends a person, or gives her back the status that she had, by all her outcomes together. So the
 * order in which they arrive does not matter. No outcome makes a stop milder.
 */
export async function settleSuspension(tx: Db, actor: Actor, arrived: Outcome): Promise<void> {
  const { programId, person } = arrived;
  const key = { programId, person };
  const held = await firstRow<Override & { byOutcome: boolean }>(
    tx,
    sql`SELECT *, EXISTS (SELECT FROM outcome WHERE id = source_id) AS by_outcome
        FROM hold WHERE program_id = ${programId} AND person = ${person}`,
  );
  if (held && STOPS.includes(held.status)) return;
  const due = await suspensionDue(tx, arrived);
  if (!due && !held?.byOutcome) return;
  const before = await statusOf(tx, programId, person);
  if (STOPS.includes(before)) return;

  const beneath = (held?.byOutcome ? held.statusBefore : held?.status) ?? null;
  if (due) await tx.save(StatusOverride, { ...key, ...due, statusBefore: beneath });
  else if (!beneath) await tx.delete(StatusOverride, key);
  else
    await tx.update(StatusOverride, key, { status: beneath, sourceId: null, statusBefore: null });
  const status = await statusOf(tx, programId, person);
  if (status === before) return;
  await noteStatuses(tx, actor, programId, [{ person, status }], { source: 'outcome' });
}
