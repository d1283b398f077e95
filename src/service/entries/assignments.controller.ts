import { Body, Controller, Post } from '@nestjs/common';
import { Endpoint, Resource, Who } from '../access/endpoint.js';
import { atSitesOf } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { withPerson } from '../beneficiaries/current.js';
import { checkIsLive, withLockedList } from '../call-lists/locked-list.js';
import { CallList } from '../listings/call-list.entity.js';
import { ListCallers } from '../listings/callers.entity.js';
import { callersOf, checkCaller, isAway } from '../listings/callers.js';
import { announceGaps } from '../listings/gaps.js';
import { Roster } from '../listings/roster.js';
import { assign, entriesHeld, shareOut } from '../listings/share-out.js';
import { Database } from '../platform/database/database.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { IdField, IntegerField } from '../platform/http/fields.js';
import { invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';

class Reassignment {
  @IdField({ list: true }) entryIds!: string[];
  @IdField() callerId!: string;
}

class MovedEntries {
  @IntegerField() moved!: number;
}

const sharing = {
  roles: ['coordinator'],
  of: CallList,
  reach: 'own_sites',
  answer: MovedEntries,
} as const;

/** Refuses what the next sharing out would undo. */
async function checkLanguages(
  tx: Db,
  list: CallList,
  entryIds: string[],
  callerId: string,
): Promise<void> {
  const rules = (await tx.findOneBy(ListCallers, { callListId: list.id }))?.rules;
  if (!rules?.languageColumn) return;
  const callers = await callersOf(tx, list.programId);
  const roster = new Roster(callers.filter((caller) => !isAway(caller, list.period)));
  const chosen = new Set(entryIds);
  const refused = (await entriesHeld(tx, list.id, rules)).find(
    (entry) => chosen.has(entry.id) && roster.settled({ ...entry, callerId }) !== callerId,
  );
  if (refused) throw invalid('callerId', `must be a caller who speaks ${refused.language}`);
}

@Controller()
export class AssignmentsController {
  constructor(private readonly database: Database) {}

  @Post('call-lists/:id/reassign')
  @Endpoint({ summary: 'Give some entries to another caller', ...sharing })
  reassignEntries(
    @Who() who: Principal,
    @Resource() given: CallList,
    @Body() { entryIds, callerId }: Reassignment,
  ): Promise<Plain<MovedEntries>> {
    return withLockedList(this.database, given, async (tx, { id: programId }, list) => {
      checkIsLive(list);
      const entries = await rows<{ id: string; site: string | null; callerId: string | null }>(
        tx,
        sql`SELECT e.id, b.site, caller_id FROM entry e ${withPerson(sql`e`)}
            WHERE call_list_id = ${list.id} AND e.id = ANY(${entryIds})
              AND ${atSitesOf(who, sql`b.site_key`)}`,
      );
      if (entries.length < new Set(entryIds).size) throw notFound('entry on this list', 'entryIds');
      await checkCaller(tx, programId, callerId, entries, list.period);
      await checkLanguages(tx, list, entryIds, callerId);
      const moving = entries.filter((entry) => entry.callerId !== callerId);
      await assign(
        tx,
        moving.map(({ id }) => ({ id, callerId })),
      );
      const details = { callerId, moved: moving.length };
      await record(tx, who, 'list.reassigned', { programId, subjectId: list.id, details });
      return { moved: moving.length };
    });
  }

  @Post('call-lists/:id/share-out')
  @Endpoint({ summary: 'Deal the unattempted entries again, by site and worker', ...sharing })
  shareOutCallList(
    @Who() who: Principal,
    @Resource() given: CallList,
  ): Promise<Plain<MovedEntries>> {
    return withLockedList(this.database, given, async (tx, program, list) => {
      checkIsLive(list);
      const programId = program.id;
      const details = { moved: await shareOut(tx, programId, list.id, who) };
      await announceGaps(tx, program, who.now, list.id);
      await record(tx, who, 'list.shared_out', { programId, subjectId: list.id, details });
      return details;
    });
  }
}
