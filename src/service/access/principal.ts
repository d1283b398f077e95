import { levelOf } from '../../files/cells/text.js';
import { sql } from '../platform/database/sql.js';
import type { Sql } from '../platform/database/sql.js';

export const ROLES = ['admin', 'coordinator', 'analyst', 'viewer', 'caller'] as const;
export type Role = (typeof ROLES)[number];

/** Who does something, and when. */
export interface Actor {
  /** A user or an API key; null for the service itself. */
  readonly id: string | null;
  readonly name: string;
  /** Empty if not limited by site. */
  readonly sites: readonly string[];
  readonly now: Date;
}

/** The actor behind a request. */
export interface Principal extends Actor {
  readonly id: string;
  readonly role: Role;
  readonly programIds: readonly string[];
  /** Null for an API key. */
  readonly sessionId: string | null;
}

export function serviceActor(now: Date): Actor {
  return { id: null, name: 'Callplan', sites: [], now };
}

export function mayEnter({ role, programIds }: Principal, programId: string): boolean {
  return role === 'admin' || programIds.includes(programId);
}

/** Names, phones and notes. A caller's routes are already narrowed to their own entries. */
export function seesIdentities({ role }: Principal): boolean {
  return role === 'admin' || role === 'coordinator' || role === 'caller';
}

export function hasAllSites({ sites }: Pick<Actor, 'sites'>): boolean {
  return sites.length === 0;
}

export function coversSite({ sites }: Pick<Actor, 'sites'>, site: string | null): boolean {
  return sites.length === 0 || (site !== null && sites.map(levelOf).includes(levelOf(site)));
}

/** Whether `wider` has every site that `narrower` has. */
export function coversSitesOf(
  wider: Pick<Actor, 'sites'>,
  narrower: Pick<Actor, 'sites'>,
): boolean {
  return (hasAllSites(narrower) ? [null] : narrower.sites).every((site) => coversSite(wider, site));
}

/** `coversSite` as a condition on a column that holds a site's canonical spelling. */
export function atSitesOf({ sites }: Actor, siteKey: Sql): Sql {
  return sites.length === 0 ? sql`true` : sql`${siteKey} = ANY(${sites.map(levelOf)})`;
}
