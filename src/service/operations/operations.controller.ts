import { Controller, Get, Query } from '@nestjs/common';
import { operationsOf } from '../../engine/evaluation/audit/operations.js';
import type { Headcount, Work } from '../../engine/evaluation/audit/operations.js';
import { NOT_RECORDED } from '../../engine/evaluation/groups.js';
import { levelOf } from '../../files/cells/text.js';
import { unified } from '../../files/cohort/register.js';
import { Endpoint, InProgram, Who } from '../access/endpoint.js';
import { atSitesOf } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { peopleOf, withPerson } from '../beneficiaries/current.js';
import { shownStatus } from '../beneficiaries/shown-status.js';
import { Database } from '../platform/database/database.js';
import { ifGiven, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import { invalid } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { calendarOf, readPeriod } from '../programs/calendar.js';
import { Program } from '../programs/program.entity.js';
import { listedPeriods, listingsIn, periodInHand } from './listings.js';
import { Operations, OperationsQuery } from './operations.dto.js';

const USUAL_PERIODS = 12;
const MOST_PERIODS = 53;

interface Cell extends Work {
  readonly listedPeople: readonly number[];
  readonly reachedPeople: readonly number[] | null;
}

function cellsIn(db: Db, programId: string, period: number, atSites: Sql): Promise<Cell[]> {
  return rows(
    db,
    sql`SELECT ${period}::int AS period, coalesce(min(b.site), ${NOT_RECORDED}) AS site,
               coalesce(c.name || ' (' || c.email || ')', c.email, ${NOT_RECORDED}) AS caller,
               count(*) AS listed, count(*) FILTER (WHERE withdrawn AND attempts = 0) AS withdrawn,
               count(*) FILTER (WHERE attempts > 0) AS attempted, sum(attempts)::int AS attempts,
               count(*) FILTER (WHERE reached) AS reached, 0 AS presumed,
               array_agg(l.person) AS listed_people,
               array_agg(l.person) FILTER (WHERE reached) AS reached_people
        FROM ${listingsIn(programId, period)} l ${withPerson(sql`l`)}
        LEFT JOIN account c ON c.id = l.caller_id
        WHERE b.present AND ${atSites} GROUP BY b.site_key, c.id`,
  );
}

async function headcountOf(
  db: Db,
  program: Program,
  now: Date,
  atSites: Sql,
  cells: readonly Cell[],
): Promise<Headcount> {
  const [{ enrolled, completed }] = await rows<Headcount>(
    db,
    sql`SELECT count(*) AS enrolled,
               count(*) FILTER (WHERE ${shownStatus(program, now)} = 'completed') AS completed
        FROM ${peopleOf(program.id)} b WHERE present AND ${atSites}`,
  );
  const listed = new Set(cells.flatMap((cell) => cell.listedPeople)).size;
  const reached = new Set(cells.flatMap((cell) => cell.reachedPeople ?? [])).size;
  return { enrolled, listed, reached, completed };
}

function chosenPeriods(
  program: Program,
  listed: readonly number[],
  query: OperationsQuery,
): number[] {
  const to =
    query.to === undefined
      ? (listed.at(-1) ?? Infinity)
      : readPeriod(program, query.to, 'to').period;
  const from =
    query.from === undefined
      ? to - USUAL_PERIODS + 1
      : readPeriod(program, query.from, 'from').period;
  if (from > to && query.to !== undefined) throw invalid('from', 'must not be after to');
  const chosen = listed.filter((period) => period >= from && period <= to);
  if (chosen.length > MOST_PERIODS)
    throw invalid('from', `may go back ${MOST_PERIODS} lists at most. For more, make an audit`);
  return chosen;
}

@Controller()
export class OperationsController {
  constructor(private readonly database: Database) {}

  @Get('programs/:id/operations')
  @Endpoint({
    summary: "How Callplan's own lists have been worked, as of now",
    roles: ['coordinator', 'analyst'],
    of: Program,
    reach: 'own_sites',
    answer: Operations,
  })
  async getOperations(
    @Who() who: Principal,
    @InProgram() program: Program,
    @Query() query: OperationsQuery,
  ): Promise<Plain<Operations>> {
    const { db } = this.database;
    const atSite = ifGiven(query.site, sql`b.site_key = ${levelOf(query.site ?? '')}`);
    const atSites = sql`${atSitesOf(who, sql`b.site_key`)} AND ${atSite}`;
    const listed = await listedPeriods(db, program.id);
    let cells: Cell[] = [];
    // A statement for each period lets other requests in between.
    for (const period of chosenPeriods(program, listed, query)) {
      cells = cells.concat(await cellsIn(db, program.id, period, atSites));
    }
    const sites = unified(cells.map(({ site }) => site));
    return operationsOf(
      cells.map((cell, k) => ({ ...cell, site: sites[k] })),
      await headcountOf(db, program, who.now, atSites, cells),
      { calendar: calendarOf(program), current: periodInHand(program, listed, who.now) },
    );
  }
}
