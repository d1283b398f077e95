import { raiseAlerts } from '../alerts/raise.js';
import { json, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import type { CallList } from './call-list.entity.js';
import type { Entry } from './entry.entity.js';
import { openLists } from './open-lists.js';

export interface Withdrawal {
  readonly person: number;
  readonly cause: string;
}

type Withdrawn = Entry & Pick<CallList, 'exportedAt'>;

/** Whether a list `l` is the one named, or else is open or a draft. */
export function liveLists(program: Program, now: Date, listId?: string): Sql {
  const live = listId
    ? sql`l.id = ${listId}`
    : sql`(l.status = 'draft' OR l.id IN ${openLists(program, now)})`;
  return sql`l.program_id = ${program.id} AND ${live}`;
}

/**
 * Takes people off the open lists, or off one list, under the program's lock. Their entries still
 * count as listed. Paper cannot be recalled, so a coordinator is told of each one that is on it.
 */
export async function withdraw(
  tx: Db,
  program: Program,
  now: Date,
  withdrawals: readonly Withdrawal[],
  listId?: string,
): Promise<void> {
  if (withdrawals.length === 0) return;
  const withdrawn = await rows<Withdrawn>(
    tx,
    sql`UPDATE entry e SET withdrawn_for = w.cause
        FROM call_list l, jsonb_to_recordset(${json(withdrawals)}) AS w (person int, cause text)
        WHERE ${liveLists(program, now, listId)}
          AND e.call_list_id = l.id AND e.person = w.person AND withdrawn_for IS NULL
        RETURNING e.*, l.exported_at`,
  );
  const alerts = withdrawn
    .filter(({ exportedAt }) => exportedAt !== null)
    .map(({ id, callListId, period, person, rank }) => ({
      kind: 'withdrawn_after_export' as const,
      cause: id,
      urgent: true,
      person,
      subjectId: callListId,
      message:
        `Number ${rank} on the list for ${labelOf(program, period)} must no longer be called. ` +
        'That list was printed or exported, so tell whoever holds a copy.',
    }));
  await raiseAlerts(tx, program.id, now, alerts);
}
