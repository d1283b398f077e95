import { atSitesOf, coversSite } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { withPerson } from '../beneficiaries/current.js';
import { execute, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';
import { spellsBefore, WITH_LAST_CALL } from './acquaintance.js';
import { CallList } from './call-list.entity.js';
import { ListCallers, ProgramCallers } from './callers.entity.js';
import type { CallerRules } from './callers.entity.js';
import { callersOf, isAway } from './callers.js';
import { announceGaps, gapWarnings } from './gaps.js';
import { IS_DONE, openLists, WITH_OUTCOME } from './open-lists.js';
import { Roster } from './roster.js';
import type { Placing } from './roster.js';

export interface Assignment {
  readonly id: string;
  readonly callerId: string | null;
}

export async function assign(tx: Db, assignments: readonly Assignment[]): Promise<void> {
  if (assignments.length === 0) return;
  await execute(
    tx,
    sql`UPDATE entry e
        SET caller_id = given.caller_id,
            former_caller_ids = array_remove(
              array_remove(former_caller_ids, e.caller_id) || e.caller_id, NULL)
        FROM unnest(${assignments.map(({ id }) => id)}::uuid[],
                    ${assignments.map(({ callerId }) => callerId)}::uuid[]) AS given (id, caller_id)
        WHERE e.id = given.id AND e.caller_id IS DISTINCT FROM given.caller_id`,
  );
}

interface Held extends Assignment, Placing {
  /** It needs no further try. */
  readonly done: boolean | null;
  /** It is to be dealt again. */
  readonly loose: boolean | null;
}

/** Where callers are kept, those who have spoken with theirs come first, and so move last. */
export function entriesHeld(
  db: Db,
  listId: string,
  rules: CallerRules | null,
  afreshFor?: Actor,
): Promise<Held[]> {
  const begun = sql`(o.id IS NOT NULL OR e.claim_id IS NOT NULL)`;
  const loose = afreshFor ? sql`${atSitesOf(afreshFor, sql`b.site_key`)} AND NOT ${begun}` : null;
  const [familiar, past, order] = rules?.keepCallers
    ? [sql`last.caller_id`, WITH_LAST_CALL, sql`last.spoke IS NOT true, rank`]
    : [sql`NULL`, sql``, sql`rank`];
  return rows(
    db,
    sql`SELECT e.id, e.caller_id, b.site, b.worker, ${begun} AS begun, ${loose}::boolean AS loose,
               b.features->>${rules?.languageColumn}::text AS language, ${familiar} AS familiar_id,
               ${IS_DONE} AS done
        FROM entry e ${withPerson(sql`e`)} ${WITH_OUTCOME} ${past}
        WHERE call_list_id = ${listId} AND withdrawn_for IS NULL ORDER BY ${order}`,
  );
}

/** A list keeps the rules that it was made with, until someone for every site deals it again. */
async function sharingOf(tx: Db, list: CallList, afreshFor?: Actor): Promise<ListCallers> {
  const kept = await tx.findOneBy(ListCallers, { callListId: list.id });
  if (kept && afreshFor?.sites.length !== 0) return kept;
  const rules = (await tx.findOneBy(ProgramCallers, { programId: list.programId }))?.rules ?? null;
  const blank = { callListId: list.id, gaps: [], announced: [] };
  return Object.assign(new ListCallers(), blank, kept, { rules, plannedAhead: null });
}

/**
 * Finds a caller for each entry that has none, or whose caller may no longer call it. With
 * `afreshFor`, that actor's unattempted entries are dealt again too. Returns how many moved.
 */
export async function shareOut(
  tx: Db,
  programId: string,
  listId: string,
  afreshFor?: Actor,
): Promise<number> {
  const list = await tx.findOneByOrFail(CallList, { id: listId });
  const sharing = await sharingOf(tx, list, afreshFor);
  const { rules } = sharing;
  const callers = await callersOf(tx, programId);
  const away = new Set(callers.filter((one) => isAway(one, list.period)).map(({ id }) => id));
  const roster = new Roster(callers.filter(({ id }) => !away.has(id)));
  const entries = (await entriesHeld(tx, listId, rules, afreshFor)).filter(
    ({ done, callerId }) => !(done && away.has(callerId ?? '')),
  );
  const placings = entries.map((entry) => (entry.loose ? { ...entry, callerId: null } : entry));
  const past =
    rules?.keepCallers && placings.some((placing) => roster.needsDealing(placing))
      ? { slack: rules.slack, spells: await spellsBefore(tx, list) }
      : undefined;
  const { chosen, windows } = roster.deal(placings, past);
  const moved = entries.flatMap(({ id, callerId }, i) =>
    callerId === chosen[i] ? [] : [{ id, callerId: chosen[i] }],
  );
  await assign(tx, moved);

  // A program with no callers and no rules for them works from paper or from its own system.
  const gaps = callers.length > 0 || rules ? roster.gaps(entries.filter(({ done }) => !done)) : [];
  const stale = new Set(gapWarnings(sharing.gaps));
  const warnings = [...list.warnings.filter((text) => !stale.has(text)), ...gapWarnings(gaps)];
  await tx.update(CallList, { id: listId }, { warnings });
  const plannedAhead = past ? Math.max(...windows) : sharing.plannedAhead;
  await tx.save(Object.assign(sharing, { gaps, plannedAhead }));
  return moved.length;
}

/** Shares a list out, which is slow, only if one of these people has no caller who can call her. */
export async function findCallers(
  tx: Db,
  program: Program,
  now: Date,
  list: CallList,
  people: readonly number[],
): Promise<void> {
  if (people.length === 0) return;
  const atWork = (await callersOf(tx, program.id)).filter((one) => !isAway(one, list.period));
  const entries = await rows<Pick<Held, 'callerId' | 'site'>>(
    tx,
    sql`SELECT DISTINCT caller_id, b.site FROM entry e ${withPerson(sql`e`)}
        WHERE call_list_id = ${list.id} AND e.person = ANY(${people})`,
  );
  const hasCaller = entries.every(({ callerId, site }) =>
    atWork.some((caller) => caller.id === callerId && coversSite(caller, site)),
  );
  if (hasCaller) return;
  await shareOut(tx, program.id, list.id);
  await announceGaps(tx, program, now, list.id);
}

/** After a change of callers or of people's sites. Hold the program's lock. */
export async function shareOutOpenLists(tx: Db, program: Program, now: Date): Promise<number> {
  let moved = 0;
  for (const { id } of await rows<{ id: string }>(tx, openLists(program, now))) {
    moved += await shareOut(tx, program.id, id);
    await announceGaps(tx, program, now, id);
  }
  return moved;
}
