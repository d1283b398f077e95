import { Injectable } from '@nestjs/common';
import { CALL } from '../../engine/cohort/history.js';
import { STOPS } from '../../engine/cohort/people.js';
import { actionName, actionSettings } from '../../engine/contracts/actions.js';
import { reasonText } from '../../engine/selection/reason.js';
import { levelOf } from '../../files/cells/text.js';
import { atSitesOf, seesIdentities } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { phoneOf, shownId } from '../beneficiaries/aliases.js';
import { withPerson } from '../beneficiaries/current.js';
import { matching } from '../beneficiaries/matching.js';
import { cardsOf } from '../callable/cards.js';
import type { Card } from '../callable/cards.js';
import { among } from '../callable/claims.js';
import { standingPromises } from '../callable/promises.js';
import type { PromisedCall } from '../callable/promises.js';
import type { CallList } from '../listings/call-list.entity.js';
import type { Entry } from '../listings/entry.entity.js';
import { WITH_OUTCOME } from '../listings/open-lists.js';
import type { Outcome } from '../listings/outcome.entity.js';
import { outcomeView } from '../listings/outcome.view.js';
import { Database } from '../platform/database/database.js';
import { oldestFirst } from '../platform/database/paging.js';
import { ifGiven, rows, sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';
import { toPage } from '../platform/http/pages.js';
import type { Page, PageQuery } from '../platform/http/pages.js';
import { notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { isAhead, labelOf, unitOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import type { EntryQuery, EntryView } from './entries.dto.js';

type Row = Omit<Entry, 'withdrawnFor'> &
  Required<
    Pick<
      EntryView,
      'beneficiaryId' | 'name' | 'phone' | 'site' | 'caller' | 'stateCount' | 'withdrawnFor'
    >
  > & {
    readonly alias: string | null;
    readonly outcomeId: string | null;
  };

/** Even on a list that closed long ago, someone who must never be called shows as withdrawn. */
const WITHDRAWN_FOR = sql`coalesce(e.withdrawn_for,
  CASE WHEN b.status = ANY(${STOPS}) THEN b.status WHEN NOT b.present THEN 'removed'
       WHEN l.status IN ('replaced', 'cancelled') THEN l.status END)`;

function entryView(
  row: Row,
  who: Principal,
  program: Program,
  outcome?: Outcome,
  promise?: PromisedCall,
): Plain<EntryView> {
  const { id, callListId, programId, rank, beneficiaryId, action, recentStates, stateCount } = row;
  const { withdrawnFor, site, callerId, caller, name, alias, phone, propensity, index } = row;
  const identities = seesIdentities(who);
  const withdrawn = withdrawnFor !== null;
  return {
    id,
    callListId,
    programId,
    period: labelOf(program, row.period),
    rank,
    // A caller is left no number for someone who must not be called.
    beneficiaryId: withdrawn && who.role === 'caller' ? (alias ?? beneficiaryId) : beneficiaryId,
    action,
    actionName:
      action === CALL ? null : actionName(actionSettings(program.settings.otherActions), action),
    reason: reasonText(row.reason, unitOf(program), action),
    reasonParts: row.reason,
    recentStates,
    stateCount,
    withdrawn,
    withdrawnFor,
    waitsUntil: isAhead(program, row.period, who.now) ? labelOf(program, row.period) : null,
    promise:
      promise && promise.period <= row.period
        ? { day: promise.day, ...(identities && { note: promise.note }) }
        : null,
    site,
    callerId,
    caller,
    outcome: outcome ? outcomeView(outcome, identities) : null,
    ...(identities && {
      name,
      phone: withdrawn ? null : phoneOf({ id: beneficiaryId, alias, phone }),
    }),
    // Either would show a caller who was swapped in at random.
    ...(who.role !== 'caller' && { propensity, index }),
  };
}

function filters(query: Plain<EntryQuery>): Sql {
  const { action, site, callerId, assigned, withdrawn, result } = query;
  return sql`${ifGiven(site, sql`b.site_key = ${site && levelOf(site)}`)}
    AND ${ifGiven(action, sql`e.action = ${action}`)}
    AND ${ifGiven(callerId, sql`e.caller_id = ${callerId}`)}
    AND ${ifGiven(assigned, sql`(e.caller_id IS NOT NULL) = ${assigned}`)}
    AND ${ifGiven(withdrawn, sql`(${WITHDRAWN_FOR} IS NOT NULL) = ${withdrawn}`)}
    AND ${ifGiven(result, sql`coalesce(o.result, 'none') = ${result}`)}`;
}

@Injectable()
export class EntryReader {
  constructor(private readonly database: Database) {}

  /** Leaves it to its caller to log the reading. */
  page(
    who: Principal,
    program: Program,
    list: CallList,
    query: Plain<EntryQuery>,
  ): Promise<Page<Plain<EntryView>>> {
    if (who.role === 'caller' && list.status === 'draft') throw notFound('call list');
    const own = who.role === 'caller' ? sql`e.caller_id = ${who.id}` : sql`true`;
    const condition = sql`e.call_list_id = ${list.id} AND ${own} AND ${filters(query)}
      AND ${matching(query.search, seesIdentities(who))}`;
    return this.read(who, [program], condition, query, sql`e.rank`);
  }

  async mine(who: Principal, query: Plain<PageQuery>): Promise<Page<Plain<EntryView>>> {
    const statement = sql`SELECT * FROM program WHERE id = ANY(${who.programIds})`;
    const programs = await rows<Program>(this.database.db, statement);
    const cards: Card[] = [];
    for (const program of programs)
      cards.push(...(await cardsOf(this.database.db, program, who.now, who.id)));
    const condition = sql`e.id = ANY(${cards.map(({ id }) => id)})`;
    return this.read(who, programs, condition, query, sql`e.serial`, cards);
  }

  async logReading(who: Principal, { items }: Page<Plain<EntryView>>): Promise<void> {
    if (!seesIdentities(who)) return;
    const programOf = new Map(items.map((entry) => [entry.callListId, entry.programId]));
    for (const [subjectId, programId] of programOf) {
      const details = { people: items.filter((entry) => entry.callListId === subjectId).length };
      await record(this.database.db, who, 'list.read', { programId, subjectId, details });
    }
  }

  private async read(
    who: Principal,
    programs: readonly Program[],
    condition: Sql,
    query: Plain<PageQuery>,
    order: Sql,
    cards: readonly Card[] = [],
  ): Promise<Page<Plain<EntryView>>> {
    const found = await rows<Row>(
      this.database.db,
      sql`SELECT e.id, call_list_id, e.program_id, e.period, e.person, rank, action, index, propensity, reason,
                 recent_states, e.caller_id, ${order} AS serial, ${WITHDRAWN_FOR} AS withdrawn_for,
                 l.state_count, ${shownId(seesIdentities(who))} AS beneficiary_id, b.alias,
                 b.name, b.phone, b.site, o.id AS outcome_id,
                 (SELECT coalesce(name, email) FROM account WHERE id = e.caller_id) AS caller
          FROM entry e JOIN call_list l ON l.id = e.call_list_id
            ${withPerson(sql`e`)} ${WITH_OUTCOME}
          WHERE ${condition} AND ${atSitesOf(who, sql`b.site_key`)}
            AND ${oldestFirst(query, order)}`,
    );
    const outcomes = await this.outcomesOf(found);
    const promises = new Map<string, Map<number, PromisedCall>>();
    for (const program of programs) {
      const people = found.flatMap((row) => (row.programId === program.id ? row.person : []));
      promises.set(program.id, await standingPromises(this.database.db, program, among(people)));
    }
    const cardOf = new Map(cards.map((card) => [card.id, card]));
    return toPage(found, query, (row) => {
      const [program] = programs.filter(({ id }) => id === row.programId);
      const promise = promises.get(program.id)?.get(row.person);
      return entryView(
        { ...row, ...cardOf.get(row.id) },
        who,
        program,
        outcomes.get(row.outcomeId),
        promise,
      );
    });
  }

  private async outcomesOf(found: readonly Row[]): Promise<Map<string | null, Outcome>> {
    const ids = found.flatMap(({ outcomeId }) => outcomeId ?? []);
    const query = sql`SELECT * FROM outcome WHERE id = ANY(${ids})`;
    const outcomes = ids.length > 0 ? await rows<Outcome>(this.database.db, query) : [];
    return new Map(outcomes.map((outcome) => [outcome.id, outcome]));
  }
}
