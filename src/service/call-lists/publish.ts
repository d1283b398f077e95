import { In, Not } from 'typeorm';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import { withPerson } from '../beneficiaries/current.js';
import { CallList } from '../listings/call-list.entity.js';
import { withdrawControls } from '../listings/control-arms.js';
import { announceGaps } from '../listings/gaps.js';
import { shareOut } from '../listings/share-out.js';
import { withdraw } from '../listings/withdraw.js';
import type { Withdrawal } from '../listings/withdraw.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { announceHarm } from './harm-alert.js';

// Each of these needs the program's lock, which every change of status also takes.

export async function recheckStatuses(
  tx: Db,
  program: Program,
  now: Date,
  listId: string,
): Promise<void> {
  const gone = await rows<Withdrawal>(
    tx,
    sql`SELECT e.person, CASE WHEN b.present THEN b.status ELSE 'removed' END AS cause
        FROM entry e ${withPerson(sql`e`)}
        WHERE call_list_id = ${listId} AND NOT (b.present AND b.status = 'active')`,
  );
  await withdraw(tx, program, now, gone, listId);
  await withdrawControls(tx, program, now, listId);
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
): Promise<void> {
  const { id, programId, period } = list;
  await tx.delete(CallList, { programId, period, status: 'draft', id: Not(id) });
  const earlier = { programId, period, status: In(['published', 'cancelled']) };
  for (const other of await tx.findBy(CallList, earlier)) {
    await closeList(tx, actor, program, other, { status: 'replaced', counts: false });
  }
  await tx.update(CallList, { id }, { status: 'published', counts: true, publishedAt: actor.now });
  await recheckStatuses(tx, program, actor.now, id);
  await shareOut(tx, programId, id);
  await announceGaps(tx, program, actor.now, id);
  await announceHarm(tx, program, actor.now, list);
  await execute(
    tx,
    sql`UPDATE call_request r SET period = ${period}
        WHERE program_id = ${programId} AND period IS NULL
          AND EXISTS (SELECT FROM entry WHERE call_list_id = ${id} AND person = r.person)`,
  );
  await record(tx, actor, 'list.published', { programId, subjectId: id });
}
