import type { Range } from '../../engine/evaluation/audit/range.js';
import type { Handling } from '../../engine/evaluation/audit/work.js';
import { NOT_RECORDED } from '../../engine/evaluation/groups.js';
import type { Records } from '../../engine/workflows/audit/settings.js';
import { listedPeriods, listingsIn, periodInHand } from '../operations/listings.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';

interface Listing extends Omit<Handling, 'caller'> {
  readonly person: number;
  readonly callerId: string | null;
}

/** An audit is for people outside the program too, so it numbers callers and does not name them. */
async function callerLabels(
  db: Db,
  ids: readonly (string | null)[],
): Promise<Map<string | null, string>> {
  const query = sql`SELECT id FROM account WHERE id = ANY(${ids}::uuid[]) ORDER BY serial`;
  const callers = await rows<{ id: string }>(db, query);
  const digits = String(callers.length).length;
  return new Map(callers.map(({ id }, k) => [id, `Caller ${String(k + 1).padStart(digits, '0')}`]));
}

/** What became of the listings in a range. `numbers` are those of the cohort's people. */
export async function recordsOf(
  db: Db,
  program: Program,
  numbers: Int32Array,
  { start = -Infinity, end = Infinity, now }: Partial<Range> & { now: Date },
): Promise<Records> {
  const listed = await listedPeriods(db, program.id);
  const byPeriod = new Map<number, Map<number, Listing>>();
  const callerIds = new Set<string | null>();
  for (const period of listed.filter((at) => at > start && at <= end)) {
    const listings = await rows<Listing>(
      db,
      sql`SELECT person, caller_id, attempts, withdrawn FROM ${listingsIn(program.id, period)} l`,
    );
    byPeriod.set(period, new Map(listings.map((listing) => [listing.person, listing])));
    for (const { callerId } of listings) callerIds.add(callerId);
  }
  const labels = await callerLabels(db, [...callerIds]);
  return {
    current: periodInHand(program, listed, now),
    handlingOf(person, period) {
      const listing = byPeriod.get(period)?.get(numbers[person]);
      return listing && { ...listing, caller: labels.get(listing.callerId) ?? NOT_RECORDED };
    },
  };
}
