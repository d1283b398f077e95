import { MoreThan } from 'typeorm';
import { raiseAlerts } from '../alerts/raise.js';
import { CallList } from '../listings/call-list.entity.js';
import { CLOCK_SLACK_MS, later } from '../platform/clock.js';
import { execute, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { earliestOpen, labelOf } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { wakeSchedules } from '../schedules/wake.js';

async function shortenWaits(db: Db, now: Date): Promise<void> {
  const present = sql`${now}::timestamptz`;
  const future = later(now, CLOCK_SLACK_MS);
  const nextRetry = sql`${present} + interval '1 minute' * 2 ^ delivery_attempts`;
  const longest = [
    [sql`setup_token`, sql`${present} + interval '1 day'`],
    [sql`stored_file`, sql`${present} + interval '30 days'`],
  ];
  for (const statement of [
    sql`UPDATE session SET created_at = ${now}, expires_at = ${present} + (expires_at - created_at)
        WHERE created_at > ${future}`,
    sql`UPDATE login_count SET expires_at = ${now} WHERE expires_at > ${future}`,
    sql`UPDATE alert SET deliver_at = ${now} WHERE deliver_at > ${nextRetry}`,
    ...longest.map(
      ([table, limit]) =>
        sql`UPDATE ${table} SET expires_at = ${limit} WHERE expires_at > ${limit}`,
    ),
  ]) {
    await execute(db, statement);
  }
}

/** Only a coordinator can tell whether such a list is wanted, so it is not cancelled for them. */
async function alertToListsAhead(db: Db, program: Program, now: Date): Promise<void> {
  if (program.periods !== 'weeks') return;
  const lists = await db.findBy(CallList, {
    programId: program.id,
    status: 'published',
    publishedAt: MoreThan(later(now, CLOCK_SLACK_MS)),
    period: MoreThan(earliestOpen(program, now)),
  });
  const alerts = lists.map(({ id, period }) => ({
    kind: 'list_by_wrong_clock' as const,
    cause: id,
    subjectId: id,
    urgent: true,
    message: `The list for ${labelOf(program, period)} was published while the server's clock was ahead. Cancel it, unless it was meant.`,
  }));
  await raiseAlerts(db, program.id, now, alerts);
}

/** Brings back whatever a clock that was ahead has put off. The times of past events stay as they are. */
export async function mendFutureStamps(db: Db, now: Date): Promise<void> {
  await shortenWaits(db, now);
  for (const program of await db.find(Program)) {
    await wakeSchedules(db, program, now);
    await alertToListsAhead(db, program, now);
  }
}
