import type { Cohort } from '../../engine/cohort/cohort.js';
import { UNKNOWN } from '../../engine/cohort/history.js';
import { execute, json, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { CallList } from './call-list.entity.js';
import type { Entry } from './entry.entity.js';

const RECENT_PERIODS = 8;

export type NewEntry = Omit<
  Entry,
  'id' | 'serial' | 'callListId' | 'programId' | 'period' | 'formerCallerIds' | 'withdrawnFor'
>;

export function recentStates(
  { history }: Cohort,
  person: number,
  period: number,
): (number | null)[] {
  const states = new Array<number | null>(RECENT_PERIODS).fill(null);
  for (let row = history.start[person]; row < history.start[person + 1]; row++) {
    const slot = history.period[row] - period + RECENT_PERIODS;
    const wanted = slot >= 0 && slot < RECENT_PERIODS && history.state[row] !== UNKNOWN;
    if (wanted) states[slot] = history.state[row];
  }
  return states;
}

export async function insertEntries(tx: Db, list: CallList, entries: NewEntry[]): Promise<void> {
  await execute(
    tx,
    sql`INSERT INTO entry (call_list_id, program_id, period, action,
                           person, rank, index, propensity, reason, recent_states, caller_id, claim_id)
        SELECT ${list.id}, ${list.programId}, ${list.period}, *
        FROM jsonb_to_recordset(${json(entries)}) AS (action smallint, person int, rank int, index float8,
          propensity float8, reason jsonb, "recentStates" jsonb, "callerId" uuid, "claimId" uuid)`,
  );
}
