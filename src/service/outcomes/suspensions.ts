import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import type { Actor } from '../access/principal.js';
import { statusOf } from '../beneficiaries/current.js';
import { StatusOverride } from '../beneficiaries/status.entity.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { exists, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { noteStatuses } from '../statuses/overrides.js';

/** These keep a person off later lists until a coordinator has looked into it. */
const SUSPENSIONS: readonly Status[] = ['wrong_number', 'moved'];

type Override = Pick<StatusOverride, 'status' | 'sourceId' | 'statusBefore'>;

/** What the latest call that somebody answered found, unless a coordinator has set a status since. */
async function suspensionDue(
  tx: Db,
  arrived: Outcome,
  hers: readonly Outcome[],
): Promise<Override | undefined> {
  const theirs = sql`program_id = ${arrived.programId} AND person = ${arrived.person}`;
  const standing = hers.filter(({ period }, i) => i === 0 || period !== hers[i - 1].period);
  const latest = standing.find(({ result }) => result !== 'no_answer');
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
 * order in which they arrive does not matter. No outcome makes a stop milder. `hers` are her
 * outcomes, with the latest period first and, within each, the one that stands.
 */
export async function settleSuspension(
  tx: Db,
  actor: Actor,
  arrived: Outcome,
  hers: readonly Outcome[],
): Promise<void> {
  if (!hers.some(({ result }) => SUSPENSIONS.some((one) => one === result))) return;
  const { programId, person } = arrived;
  const key = { programId, person };
  const held = await tx.findOneBy(StatusOverride, key);
  const isByOutcome = hers.some(({ id }) => id === held?.sourceId);
  const due = await suspensionDue(tx, arrived, hers);
  if (!due && !isByOutcome) return;
  const before = await statusOf(tx, programId, person);
  if (STOPS.includes(before)) return;

  const beneath = (isByOutcome ? held?.statusBefore : held?.status) ?? null;
  if (due) await tx.save(StatusOverride, { ...key, ...due, statusBefore: beneath });
  else if (!beneath) await tx.delete(StatusOverride, key);
  else
    await tx.update(StatusOverride, key, { status: beneath, sourceId: null, statusBefore: null });
  const status = await statusOf(tx, programId, person);
  if (status === before) return;
  await noteStatuses(tx, actor, programId, [{ person, status }], { source: 'outcome' });
}
