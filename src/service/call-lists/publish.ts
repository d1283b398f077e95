import { In, Not } from 'typeorm';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import { waitsFor } from '../callable/claims.js';
import { recheck, recheckList } from '../callable/recheck.js';
import { CallList } from '../listings/call-list.entity.js';
import { announceGaps } from '../listings/gaps.js';
import { shareOut } from '../listings/share-out.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { announceHarm } from './harm-alert.js';

// Each of these needs the program's lock, which every outcome and change of status also takes.

export function revisionOf({ peopleRevision, historyRevision }: Program): number {
  return peopleRevision + historyRevision;
}

/** `called` are those whose outcomes arrived while the list was being drawn. */
export async function recheckSinceDraw(
  tx: Db,
  program: Program,
  now: Date,
  list: CallList,
  called: readonly number[],
): Promise<void> {
  const reread = list.revision === revisionOf(program) ? called : 'everyone';
  await recheckList(tx, program, now, list, { reread });
}

/** Ends a published list's life. Its outcomes stay. */
export async function closeList(
  tx: Db,
  actor: Actor,
  program: Program,
  { id, period, exportedAt }: CallList,
  ending: { status: 'replaced' | 'cancelled'; counts: boolean },
): Promise<void> {
  await tx.update(CallList, { id }, ending);
  await record(tx, actor, `list.${ending.status}`, { programId: program.id, subjectId: id });
  await clearAlerts(tx, actor.now, { programId: program.id, kind: 'no_caller', subjectId: id });
  if (exportedAt === null) return;
  const message =
    `A list for ${labelOf(program, period)} was ${ending.status} after it had been printed or ` +
    'exported, so tell whoever holds a copy.';
  await raiseAlerts(tx, program.id, actor.now, [
    { kind: 'withdrawn_after_export', cause: id, subjectId: id, urgent: true, message },
  ]);
}

/** Makes a list the period's one list, in place of any other. */
export async function publish(
  tx: Db,
  actor: Actor,
  program: Program,
  list: CallList,
  called: readonly number[] = [],
): Promise<void> {
  const { id, programId, period } = list;
  await tx.delete(CallList, { programId, period, status: 'draft', id: Not(id) });
  const earlier = { programId, period, status: In(['published', 'cancelled']) };
  for (const other of await tx.findBy(CallList, earlier)) {
    await closeList(tx, actor, program, other, { status: 'replaced', counts: false });
  }
  await recheckSinceDraw(tx, program, actor.now, list, called);
  const met = await rows<{ person: number }>(
    tx,
    sql`UPDATE call_request r SET period = ${period}
        WHERE program_id = ${programId} AND ${waitsFor(period)} AND EXISTS (
          SELECT FROM entry WHERE call_list_id = ${id} AND person = r.person AND withdrawn_for IS NULL)
        RETURNING person`,
  );
  await tx.update(CallList, { id }, { status: 'published', counts: true, publishedAt: actor.now });
  // Another draft may have been holding a place for them too.
  if (met.length > 0)
    await recheck(
      tx,
      programId,
      actor.now,
      met.map(({ person }) => person),
    );
  await shareOut(tx, programId, id);
  await announceGaps(tx, program, actor.now, id);
  await announceHarm(tx, program, actor.now, list);
  await record(tx, actor, 'list.published', { programId, subjectId: id });
}
