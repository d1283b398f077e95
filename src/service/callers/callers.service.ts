import { Injectable } from '@nestjs/common';
import { sum } from '../../engine/numeric/statistics.js';
import { atSitesOf, coversSite, coversSitesOf } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { record } from '../activity/record.js';
import { checkColumn, columnsOf, levelsIn } from '../beneficiaries/columns.js';
import { peopleOf, withPerson } from '../beneficiaries/current.js';
import { WITH_LAST_CALL } from '../listings/acquaintance.js';
import { CallList } from '../listings/call-list.entity.js';
import {
  CallerProfile,
  DEFAULT_CALLER_RULES,
  ListCallers,
  ProgramCallers,
} from '../listings/callers.entity.js';
import type { CallerRules } from '../listings/callers.entity.js';
import { callersOf } from '../listings/callers.js';
import type { Caller } from '../listings/callers.js';
import { gapWarnings } from '../listings/gaps.js';
import { Roster } from '../listings/roster.js';
import type { Whereabouts } from '../listings/roster.js';
import { shareOut, shareOutOpenLists } from '../listings/share-out.js';
import { Database } from '../platform/database/database.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { forbidden, invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { readPeriod } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import { Program } from '../programs/program.entity.js';
import { callerView } from './callers.dto.js';
import type {
  CallerCaseload,
  CallerChange,
  ChangedCaller,
  Handovers,
  ProgramCallerRules,
} from './callers.dto.js';

async function rulesOf(db: Db, programId: string): Promise<CallerRules> {
  return (await db.findOneBy(ProgramCallers, { programId }))?.rules ?? DEFAULT_CALLER_RULES;
}

/** It settles how a program with no data yet counts its periods. */
async function readAbsence(
  tx: Db,
  program: Program,
  away: CallerChange['away'],
): Promise<Pick<Caller, 'awayFrom' | 'awayUntil'>> {
  if (!away) return { awayFrom: null, awayUntil: null };
  const { period: awayFrom, periods } = readPeriod(program, away.from, 'away.from');
  await tx.update(Program, { id: program.id }, { periods });
  program.periods = periods;
  const until = away.until ?? null;
  const awayUntil = until === null ? null : readPeriod(program, until, 'away.until').period;
  if ((awayUntil ?? awayFrom) < awayFrom) throw invalid('away.until', 'is before the first period');
  return { awayFrom, awayUntil };
}

@Injectable()
export class CallersService {
  constructor(private readonly database: Database) {}

  async colleagues(actor: Actor, programId: string, db = this.database.db): Promise<Caller[]> {
    return (await callersOf(db, programId)).filter(
      ({ sites }) => sites.length === 0 || sites.some((site) => coversSite(actor, site)),
    );
  }

  /** Whatever the caller can no longer call goes to others in the same transaction. */
  change(
    actor: Actor,
    programId: string,
    callerId: string,
    change: Plain<CallerChange>,
  ): Promise<Plain<ChangedCaller>> {
    return this.database.transaction(async (tx) => {
      const program = await lockProgram(tx, programId);
      const before = (await this.colleagues(actor, programId, tx)).find(
        ({ id }) => id === callerId,
      );
      if (!before) throw notFound('caller');
      if (!coversSitesOf(actor, before)) {
        throw forbidden('This caller also works at sites that are not yours.');
      }
      const absence =
        change.away === undefined ? before : await readAbsence(tx, program, change.away);
      const { awayFrom, awayUntil } = absence;
      const languages = change.languages?.map((language) => language.trim()) ?? before.languages;
      await tx.save(CallerProfile, { programId, callerId, languages, awayFrom, awayUntil });

      let moved = await shareOutOpenLists(tx, program, actor.now);
      for (const draft of await tx.findBy(CallList, { programId, status: 'draft' })) {
        moved += await shareOut(tx, programId, draft.id);
      }
      const view = callerView({ ...before, languages, awayFrom, awayUntil }, program, actor);
      const details = { languages, away: view.away, moved };
      await record(tx, actor, 'user.availability_set', { programId, subjectId: callerId, details });
      return { ...view, moved };
    });
  }

  async rules(actor: Actor, programId: string): Promise<Plain<ProgramCallerRules>> {
    const { db } = this.database;
    const rules = await rulesOf(db, programId);
    const people = await rows<Whereabouts & { count: number }>(
      db,
      sql`SELECT min(site) AS site, features->>${rules.languageColumn}::text AS language, count(*)
          FROM ${peopleOf(programId)} b
          WHERE present AND status = 'active' AND ${atSitesOf(actor, sql`site_key`)}
          GROUP BY site_key, 2 ORDER BY site_key, 2`,
    );
    const gaps = new Roster(await callersOf(db, programId)).gaps(people);
    return { ...rules, columns: await columnsOf(db, programId), warnings: gapWarnings(gaps) };
  }

  async setRules(actor: Actor, programId: string, change: Partial<CallerRules>): Promise<void> {
    const { languageColumn } = change;
    const { db } = this.database;
    if (languageColumn === 'site') throw invalid('languageColumn', 'must be a column of languages');
    if (languageColumn) {
      const levels = await levelsIn(db, programId, languageColumn);
      await checkColumn(db, programId, levels, 'languageColumn');
    }
    await this.database.transaction(async (tx) => {
      await lockProgram(tx, programId);
      const rules = { ...(await rulesOf(tx, programId)), ...change };
      await tx.save(ProgramCallers, { programId, rules });
      await record(tx, actor, 'program.caller_rules_set', { programId, details: rules });
    });
  }

  async handovers(actor: Actor, callListId: string): Promise<Plain<Handovers>> {
    const { db } = this.database;
    const sharing = await db.findOneBy(ListCallers, { callListId });
    const callers = await rows<CallerCaseload>(
      db,
      sql`SELECT c.id AS caller_id, coalesce(c.name, c.email) AS caller, count(*) AS calls,
                 count(*) FILTER (WHERE last.caller_id = c.id) AS kept,
                 count(*) FILTER (WHERE last.caller_id <> c.id) AS handovers,
                 count(*) FILTER (WHERE last.caller_id IS NULL) AS first_calls
          FROM entry e ${withPerson(sql`e`)} ${WITH_LAST_CALL} JOIN account c ON c.id = e.caller_id
          WHERE call_list_id = ${callListId} AND withdrawn_for IS NULL
            AND ${atSitesOf(actor, sql`b.site_key`)}
          GROUP BY c.id ORDER BY 2`,
    );
    const [calls, kept, handovers, firstCalls] = (
      ['calls', 'kept', 'handovers', 'firstCalls'] as const
    ).map((key) => sum(callers.map((caseload) => caseload[key])));
    return {
      rules: sharing?.rules ?? DEFAULT_CALLER_RULES,
      plannedAhead: sharing?.plannedAhead ?? null,
      total: { calls, kept, handovers, firstCalls },
      callers,
    };
  }
}
