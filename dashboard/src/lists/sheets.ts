import { api, bodyOf, byId } from '../api/client';
import { allPages } from '../api/pages';
import type { CallList, Entry, Schemas } from '../api/types';

const CODE_LENGTH = 4;

type Holder = Pick<Entry, 'callerId' | 'caller' | 'site'>;

export interface Row {
  readonly rank: number;
  /** Absent if the person has been erased, or is at a site that this user does not see. */
  readonly entry?: Entry;
}

/** One caller's part of a list, on paper. People with no caller have a sheet for each site. */
export interface Sheet extends Holder {
  readonly key: string;
  readonly rows: Row[];
}

export interface Paper {
  readonly entries: readonly Entry[];
  readonly printed: readonly Schemas['PrintedSheet'][];
}

/** A list that is drawn again has other numbers, so its sheets must be told from the old ones. */
export function codeOf({ id }: Pick<CallList, 'id'>): string {
  return id.slice(0, CODE_LENGTH).toUpperCase();
}

export async function readPaper({ id }: CallList): Promise<Paper> {
  const [entries, { sheets }] = await Promise.all([
    allPages((query) =>
      api.GET('/api/v1/call-lists/{id}/entries', { params: { path: { id }, query } }),
    ),
    bodyOf(api.GET('/api/v1/call-lists/{id}/sheets', byId(id))),
  ]);
  return { entries, printed: sheets };
}

function keyOf({ callerId, site }: Holder): string {
  return callerId ?? `site ${site ?? ''}`;
}

/** Whether the entry is still this sheet's to call. */
export function isOn({ key }: Sheet, entry: Entry): boolean {
  return keyOf(entry) === key;
}

/**
 * The rows of every print and of the entry form. A row that was once printed keeps its place, and new
 * ones follow, so that typing down any print lands on the right people.
 */
export function sheetsOf(
  { entries, printed }: Paper,
  isWanted = ({ withdrawn }: Entry): boolean => !withdrawn,
): Sheet[] {
  const byRank = new Map(entries.map((entry) => [entry.rank, entry]));
  const holders = new Map<string, Holder & { ranks: Set<number> }>();
  const add = ({ callerId, caller, site }: Holder, ranks: readonly number[]): void => {
    const key = keyOf({ callerId, caller, site });
    const holder = holders.get(key) ?? { callerId, caller, site, ranks: new Set() };
    holders.set(key, holder);
    for (const rank of ranks) holder.ranks.add(rank);
  };
  for (const sheet of printed) add(sheet, sheet.ranks);
  for (const entry of entries.filter(isWanted)) add(entry, [entry.rank]);
  return Array.from(holders, ([key, { ranks, ...holder }]) => ({
    ...holder,
    key,
    rows: Array.from(ranks, (rank) => ({ rank, entry: byRank.get(rank) })),
  }));
}
