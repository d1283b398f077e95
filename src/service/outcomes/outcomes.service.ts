import { Injectable } from '@nestjs/common';
import { coversSite, mayEnter } from '../access/principal.js';
import type { Principal } from '../access/principal.js';
import { record } from '../activity/record.js';
import { withPerson } from '../beneficiaries/current.js';
import { MOST_DAYS_PROMISED } from '../callable/promises.js';
import type { Entry } from '../listings/entry.entity.js';
import { Outcome } from '../listings/outcome.entity.js';
import { DAY_MS } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { firstRow, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { conflict, invalid, notFound } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import { today } from '../programs/calendar.js';
import { lockProgram } from '../programs/lock.js';
import type { Program } from '../programs/program.entity.js';
import { applyEffects } from './effects.js';
import type { Reported } from './effects.js';
import type { NewOutcome } from './outcomes.dto.js';
import { correctedTimes } from './phone-clock.js';

type Report = Pick<Outcome, 'entryId' | 'result' | 'at' | 'note' | 'callLaterOn' | 'urgent'>;
type Target = Reported & { readonly site: string | null };

function readReport(body: Plain<NewOutcome>): Report {
  const { entryId, result, callLaterOn = null, urgent = false } = body;
  const at = new Date(body.at);
  if ((result === 'call_later') !== (callLaterOn !== null)) {
    throw invalid('callLaterOn', 'must be given for the result call_later, and for no other');
  }
  return { entryId, result, at, note: body.note?.trim() ? body.note : null, callLaterOn, urgent };
}

function checkPromisedDay(program: Program, { at, callLaterOn }: Report): void {
  if (callLaterOn === null) return;
  if (Math.abs(Date.parse(callLaterOn) / DAY_MS - today(program, at)) <= MOST_DAYS_PROMISED) return;
  throw invalid('callLaterOn', `must be within ${MOST_DAYS_PROMISED} days of the call`);
}

function isSame(stored: Outcome, report: Report): boolean {
  const fields = Object.keys(report) as (keyof Report)[];
  return fields.every((field) => stored[field]?.valueOf() === report[field]?.valueOf());
}

/** Times that were corrected are judged as of the first arrival, however much later this one is. */
async function isRepeat(tx: Db, program: Program, stored: Outcome, sent: Report): Promise<boolean> {
  if (isSame(stored, sent)) return true;
  const corrected = await correctedTimes(tx, program, stored, sent, stored.recordedAt);
  return corrected !== undefined && isSame(stored, { ...sent, ...corrected, at: stored.at });
}

function mayReport(who: Principal, entry: Target): boolean {
  if (who.role !== 'caller') return coversSite(who, entry.site);
  return entry.callerId === who.id || entry.formerCallerIds.includes(who.id);
}

/** An erasure or a publication that is under way ends first, and any other waits for this outcome. */
async function lockProgramOf(tx: Db, who: Principal, entryId: string): Promise<Program> {
  const query = sql`SELECT program_id FROM entry WHERE id = ${entryId}`;
  const entry = await firstRow<Pick<Entry, 'programId'>>(tx, query);
  if (!entry || !mayEnter(who, entry.programId)) throw notFound('entry', 'entryId');
  return lockProgram(tx, entry.programId);
}

async function findTarget(tx: Db, who: Principal, entryId: string): Promise<Target> {
  const entry = await firstRow<Target>(
    tx,
    sql`SELECT e.*, l.status, b.site
        FROM entry e JOIN call_list l ON l.id = e.call_list_id ${withPerson(sql`e`)}
        WHERE e.id = ${entryId} AND b.id IS NOT NULL AND l.status <> 'unfinished'`,
  );
  if (!entry || !mayReport(who, entry)) throw notFound('entry', 'entryId');
  if (entry.status === 'draft') {
    throw conflict('not_published', 'The entry is on a draft. Publish the list first.', 'entryId');
  }
  return entry;
}

@Injectable()
export class OutcomesService {
  constructor(private readonly database: Database) {}

  /** Taken even for a withdrawn entry or a replaced list: the call was made, and may be an opt-out. */
  put(
    who: Principal,
    id: string,
    body: Plain<NewOutcome>,
  ): Promise<{ outcome: Outcome; isNew: boolean }> {
    const sent = readReport(body);
    return this.database.transaction(async (tx) => {
      const program = await lockProgramOf(tx, who, sent.entryId);
      const entry = await findTarget(tx, who, sent.entryId);
      const corrected = await correctedTimes(tx, program, entry, sent, who.now);
      const report = { ...sent, ...corrected };
      const { programId, period, person } = entry;
      const callerId = who.role === 'caller' ? who.id : entry.callerId;
      const added = await firstRow<Outcome>(
        tx,
        sql`INSERT INTO outcome (id, entry_id, program_id, period, person, result, at, note,
                                 call_later_on, urgent, caller_id, recorded_by, recorded_at)
            VALUES (${id}, ${entry.id}, ${programId}, ${period}, ${person}, ${report.result},
                    ${report.at}, ${report.note}, ${report.callLaterOn}, ${report.urgent},
                    ${callerId}, ${who.name}, ${who.now})
            ON CONFLICT (id) DO NOTHING RETURNING *`,
      );
      if (!added) {
        const stored = await tx.findOneByOrFail(Outcome, { id });
        if (await isRepeat(tx, program, stored, sent)) return { outcome: stored, isNew: false };
        throw conflict(
          'id_taken',
          'Another outcome has this id. A correction needs a new one.',
          'id',
        );
      }
      checkPromisedDay(program, report);
      await applyEffects(tx, who, program, entry, added);
      const details = corrected && { sentAt: sent.at };
      await record(tx, who, 'outcome.recorded', { programId, subjectId: id, person, details });
      return { outcome: added, isNew: true };
    });
  }
}
