import { randomUUID } from 'node:crypto';
import { In } from 'typeorm';
import { STOPS } from '../../engine/cohort/people.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import type { CallList } from '../listings/call-list.entity.js';
import type { Entry } from '../listings/entry.entity.js';
import { IS_DONE, WITH_OUTCOME } from '../listings/open-lists.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

const WITHDRAWN = { kind: 'withdrawn_after_export', news: 'must no longer be called' } as const;
const ADDED = { kind: 'added_after_export', news: 'is now to be called as well' } as const;

type Changed = Pick<Entry, 'person' | 'rank' | 'withdrawnFor' | 'callerId' | 'formerCallerIds'>;

/**
 * Paper cannot be recalled, so a coordinator is told of each of these people who has left or joined
 * a printed list. A call that is over needs no word, unless the person must never be called again.
 */
export async function alertToPaper(
  tx: Db,
  program: Program,
  now: Date,
  list: CallList,
  people: readonly number[],
): Promise<void> {
  if (list.exportedAt === null || people.length === 0) return;
  const changed = await rows<Changed>(
    tx,
    sql`SELECT e.person, rank, withdrawn_for, e.caller_id, former_caller_ids FROM entry e ${WITH_OUTCOME}
        WHERE call_list_id = ${list.id} AND e.person = ANY(${people})
          AND (${IS_DONE} IS NOT true OR withdrawn_for = ANY(${STOPS}))`,
  );
  // What was said of them before no longer holds.
  const earlier = { programId: program.id, subjectId: list.id, person: In(people) };
  await clearAlerts(tx, now, { ...earlier, kind: In([WITHDRAWN.kind, ADDED.kind]) });
  const alerts = changed.map(({ person, rank, withdrawnFor, callerId, formerCallerIds }) => {
    const { kind, news } = withdrawnFor === null ? ADDED : WITHDRAWN;
    return {
      ...{ kind, person, cause: randomUUID(), subjectId: list.id, urgent: withdrawnFor !== null },
      // The sheet may have been printed before the entry was handed on.
      callerIds: [callerId ?? [], withdrawnFor === null ? [] : formerCallerIds].flat(),
      message:
        `Number ${rank} on the list for ${labelOf(program, list.period)} ${news}. ` +
        'That list was printed or exported, so tell whoever holds a copy.',
    };
  });
  await raiseAlerts(tx, program.id, now, alerts);
}
