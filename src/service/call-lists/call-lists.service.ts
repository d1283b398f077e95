import { Injectable } from '@nestjs/common';
import { atSitesOf } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { withPerson } from '../beneficiaries/current.js';
import { recheck } from '../callable/recheck.js';
import { enqueue } from '../jobs/enqueue.js';
import { CallList } from '../listings/call-list.entity.js';
import { checkControlIsKnown } from '../listings/control-arms.js';
import { WITH_OUTCOME } from '../listings/open-lists.js';
import { Outcome } from '../listings/outcome.entity.js';
import { Database } from '../platform/database/database.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { currentWeek, readPeriod } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { callListJob } from './call-list.job.js';
import type { ListProgress, NewCallList } from './call-lists.dto.js';
import { checkIsLive, withLockedList } from './locked-list.js';
import { closeList, publish } from './publish.js';

const MOST_WEEKS_AHEAD = 52;

const WORK = sql`count(*) AS listed, count(withdrawn_for) AS withdrawn, count(o.id) AS attempted,
  count(*) FILTER (WHERE result = 'reached') AS reached,
  count(*) FILTER (WHERE withdrawn_for IS NULL AND o.id IS NULL) AS to_call`;

function checkOrder(actor: Actor, program: Program, order: Plain<NewCallList>): void {
  if (order.replace && order.draft) throw invalid('replace', 'cannot go with draft');
  if (order.period === undefined) return;
  const { period, periods } = readPeriod(program, order.period);
  if (periods === 'weeks' && period > currentWeek(program, actor.now) + MOST_WEEKS_AHEAD) {
    throw invalid('period', 'is more than a year ahead');
  }
}

@Injectable()
export class CallListsService {
  constructor(private readonly database: Database) {}

  order(actor: Actor, program: Program, order: Plain<NewCallList>): Promise<{ jobId: string }> {
    checkOrder(actor, program, order);
    return this.database.transaction((tx) => enqueue(tx, actor, program.id, callListJob, order));
  }

  publish(actor: Actor, draft: CallList): Promise<CallList> {
    return withLockedList(this.database, draft, async (tx, program, list) => {
      checkIsLive(list);
      if (list.status === 'draft') {
        await checkControlIsKnown(tx, program);
        await publish(tx, actor, program, list);
      }
      return tx.findOneByOrFail(CallList, { id: list.id });
    });
  }

  /** A draft is deleted. A published list stays in the history if anyone has worked on it. */
  cancel(actor: Actor, given: CallList): Promise<void> {
    return withLockedList(this.database, given, async (tx, program, list) => {
      const { id, programId, period, status } = list;
      if (status === 'cancelled') return;
      checkIsLive(list);
      if (status === 'draft') {
        await tx.delete(CallList, { id });
        await record(tx, actor, 'list.discarded', { programId, subjectId: id });
      } else {
        const counts = await tx.existsBy(Outcome, { programId, period });
        await closeList(tx, actor, program, list, { status: 'cancelled', counts });
      }
      await recheck(tx, programId, actor.now);
    });
  }

  async progress(actor: Actor, { id }: CallList): Promise<Plain<ListProgress>> {
    const tally = <Row>(columns: Sql, grouping: Sql): Promise<Row[]> =>
      rows(
        this.database.db,
        sql`SELECT ${columns} FROM entry e ${withPerson(sql`e`)} ${WITH_OUTCOME}
            LEFT JOIN account c ON c.id = e.caller_id
            WHERE call_list_id = ${id} AND ${atSitesOf(actor, sql`b.site_key`)} ${grouping}`,
      );
    const [total] = await tally<ListProgress['total']>(WORK, sql``);
    const [{ added }] = await tally<{ added: number }>(
      sql`count(*) AS added`,
      sql`AND e.index IS NULL AND withdrawn_for IS NULL`,
    );
    return {
      total,
      added,
      withdrawals: await tally(
        sql`withdrawn_for AS cause, count(*) AS people`,
        sql`AND withdrawn_for IS NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1`,
      ),
      actions: await tally(sql`e.action, ${WORK}`, sql`GROUP BY e.action ORDER BY 1`),
      sites: await tally(sql`min(b.site) AS site, ${WORK}`, sql`GROUP BY b.site_key ORDER BY 1`),
      callers: await tally(
        sql`c.id AS caller_id, coalesce(c.name, c.email) AS caller, ${WORK}`,
        sql`GROUP BY c.id ORDER BY 2`,
      ),
    };
  }
}
