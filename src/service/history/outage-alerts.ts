import { describeOutage } from '../../files/cohort/missing-weeks.js';
import { serviceActor } from '../access/principal.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { calendarOf, labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { summariesOf } from './summaries.js';
import type { JudgedPeriod } from './summaries.js';

const CAUSE = 'outage';

export function outageMessage(program: Program, summary: JudgedPeriod): string | undefined {
  const { period, outage, confirmed } = summary;
  if (!outage || confirmed) return undefined;
  const cure = 'Import the rest if there is more, or confirm them under Imports if they are true.';
  return `${describeOutage(period, outage, calendarOf(program))} ${cure}`;
}

/** Leaves one open alert for each outage that nobody has answered, and none for those that have gone. */
export async function alertToOutages(
  tx: Db,
  program: Program,
  now: Date,
  importId?: string,
): Promise<void> {
  const { id: programId, historyRevision } = program;
  const kind = 'unusual_week';
  const due = new Map<string, string>();
  for (const summary of await summariesOf(tx, programId)) {
    const message = outageMessage(program, summary);
    if (message) due.set(labelOf(program, summary.period), message);
  }
  const raised = await rows<{ cause: string; closedBy: string | null }>(
    tx,
    sql`SELECT cause, closed_by FROM alert
        WHERE program_id = ${programId} AND kind = ${kind} AND cause LIKE ${`${CAUSE} %`}`,
  );
  const byService = serviceActor(now).name;
  const known = new Set<string>();
  for (const { cause, closedBy } of raised) {
    const label = cause.split(' ')[1];
    if (closedBy === null && !due.has(label))
      await clearAlerts(tx, now, { programId, kind, cause });
    // An outage that went and came back is news again, unlike one whose alert a person closed.
    if (closedBy !== byService) known.add(label);
  }
  const alerts = [...due]
    .filter(([label]) => !known.has(label))
    .map(([label, message]) => {
      const cause = `${CAUSE} ${label} ${historyRevision}`;
      return { kind, cause, subjectId: importId, message } as const;
    });
  await raiseAlerts(tx, programId, now, alerts);
}
