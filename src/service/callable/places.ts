import { CALL } from '../../engine/cohort/history.js';
import { levelOf } from '../../files/cells/text.js';
import { coversSite } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import { withPerson } from '../beneficiaries/current.js';
import { ListShares } from '../fair-shares/fair-shares.entity.js';
import type { CallList } from '../listings/call-list.entity.js';
import { UNATTEMPTED } from '../listings/open-lists.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { trialIn } from '../trials/enrolment.js';
import type { Claims } from './claims.js';
import { Spending } from './spending.js';
import type { Place } from './spending.js';

interface Row extends Omit<Place, 'action'> {
  /** Null for someone with no entry. */
  readonly action: number | null;
  /** It is to be called, or has been. */
  readonly spends: boolean;
  readonly mayYield: boolean;
  readonly isDisplaced: boolean;
}

export interface Placing {
  /** Those who were owed a place and have one, and then those who get theirs back. */
  readonly placed: number[];
  readonly displaced: number[];
}

async function placesOn(
  db: Db,
  list: CallList,
  groupBy: string | undefined,
  owed: readonly number[],
): Promise<Row[]> {
  const trial = await trialIn(db, list.programId, list.period);
  const group = groupBy === 'site' ? sql`b.site` : sql`b.features->>${groupBy}::text`;
  return rows(
    db,
    sql`SELECT e.person, action, b.site, ${group} AS "group",
          (SELECT arm FROM trial_assignment WHERE trial_id = ${trial?.id} AND person = e.person) AS arm,
          rank IS NOT NULL AND (withdrawn_for IS NULL OR NOT ${UNATTEMPTED}) AS spends,
          claim_id IS NULL AND ${UNATTEMPTED} AS may_yield,
          withdrawn_for IS NOT DISTINCT FROM 'displaced' AS is_displaced
        FROM (SELECT ${list.programId}::uuid AS program_id, ${list.period}::int AS period, *
              FROM (SELECT person, rank, action, withdrawn_for, claim_id FROM entry
                    WHERE call_list_id = ${list.id}) listed
              FULL JOIN unnest(${owed}::int[]) person USING (person)) e
        ${withPerson(sql`e`)} ORDER BY rank`,
  );
}

/**
 * Divides a list's budget anew. Calls that were made come first, then the `owed`, for whom the last
 * untried entries give way. What is left goes back to those who gave way before.
 */
export async function placeWithinBudget(
  db: Db,
  list: CallList,
  claims: Claims,
  owed: readonly number[],
  askedBy?: Actor,
): Promise<Placing> {
  const rules = (await db.findOneBy(ListShares, { callListId: list.id }))?.rules ?? undefined;
  const spending = new Spending(list.settings, rules);
  const wanted = new Set(owed);
  const entering: Place[] = [];
  const waiting: Place[] = [];
  for (const row of await placesOn(db, list, rules?.groupBy, owed)) {
    const place = { ...row, action: row.action ?? claims.attempts.get(row.person)?.action ?? CALL };
    if (wanted.has(row.person)) entering.push(place);
    else if (row.spends) spending.hold(place, row);
    else if (row.isDisplaced) waiting.push(place);
  }

  const placing: Placing = { placed: [], displaced: [] };
  const admit = ({ person }: Place, leaving?: readonly Place[]): void => {
    if (!leaving) return;
    placing.placed.push(person);
    placing.displaced.push(...leaving.map((other) => other.person));
  };
  const wasCalled = ({ person }: Place): boolean => claims.attempts.has(person);
  for (const place of entering.filter(wasCalled)) admit(place, spending.holdAnyway(place));
  for (const place of entering.filter((one) => !wasCalled(one))) {
    const isAtHerSite = ({ site }: Place): boolean =>
      levelOf(site ?? '') === levelOf(place.site ?? '');
    admit(
      place,
      askedBy
        ? spending.holdInstead(place, ({ site }) => coversSite(askedBy, site))
        : (spending.holdInstead(place, isAtHerSite) ?? spending.holdInstead(place, () => true)),
    );
  }
  for (const place of waiting) if (spending.holdIfSpare(place)) placing.placed.push(place.person);
  return placing;
}
