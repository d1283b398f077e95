import { levelOf } from '../../files/cells/text.js';
import { coversSite } from '../access/principal.js';
import type { User } from '../auth/user.entity.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { invalid } from '../platform/http/problem.js';

export type Caller = Pick<User, 'id' | 'email' | 'name' | 'worker' | 'sites'>;

export interface Placing {
  readonly site: string | null;
  readonly worker: string | null;
  /** Who has it now, or to whom it was promised. */
  readonly callerId: string | null;
}

export function callersOf(db: Db, programId: string): Promise<Caller[]> {
  return rows(
    db,
    sql`SELECT id, email, name, worker, sites FROM account
        WHERE role = 'caller' AND active AND ${programId} = ANY(program_ids) ORDER BY serial`,
  );
}

/** Who may call at one site. */
class Team {
  private readonly ids: Set<string>;
  private readonly byWorker = new Map<string, string>();
  /** The site's own callers if it has any, and otherwise those who serve every site. */
  readonly regulars: readonly string[];

  constructor(callers: readonly Caller[], site: string | null) {
    const allowed = callers.filter((caller) => coversSite(caller, site));
    const local = allowed.filter(({ sites }) => sites.length > 0);
    this.ids = new Set(allowed.map(({ id }) => id));
    this.regulars = (local.length > 0 ? local : allowed).map(({ id }) => id);
    for (const field of ['name', 'email', 'worker'] as const) {
      for (const { id, [field]: alias } of allowed)
        if (alias) this.byWorker.set(levelOf(alias), id);
    }
  }

  settled({ callerId, worker }: Placing): string | undefined {
    if (callerId !== null && this.ids.has(callerId)) return callerId;
    return worker === null ? undefined : this.byWorker.get(levelOf(worker));
  }
}

/**
 * A caller for each entry: the one it has, else the person's own worker, else whoever at the site
 * has the fewest. It is null where nobody serves the site.
 */
export function chooseCallers(
  placings: readonly Placing[],
  callers: readonly Caller[],
): (string | null)[] {
  const teams = new Map<string | null, Team>();
  const teamAt = (site: string | null): Team => {
    const team = teams.get(site) ?? new Team(callers, site);
    teams.set(site, team);
    return team;
  };
  const loads = new Map<string, number>();
  const loadOf = (id: string): number => loads.get(id) ?? 0;
  const give = (id: string | undefined): string | null => {
    if (id !== undefined) loads.set(id, loadOf(id) + 1);
    return id ?? null;
  };
  const leastLoaded = (ids: readonly string[]): string | undefined =>
    ids.reduce((best, id) => (loadOf(id) < loadOf(best) ? id : best), ids[0]);

  const settled = placings.map((placing) => give(teamAt(placing.site).settled(placing)));
  return placings.map(({ site }, i) => settled[i] ?? give(leastLoaded(teamAt(site).regulars)));
}

export async function checkCaller(
  db: Db,
  programId: string,
  callerId: string,
  people: readonly Pick<Placing, 'site'>[],
): Promise<void> {
  const caller = (await callersOf(db, programId)).find(({ id }) => id === callerId);
  if (!caller) throw invalid('callerId', 'must be an active caller in this program');
  if (!people.every(({ site }) => coversSite(caller, site))) {
    throw invalid('callerId', "must be a caller who may call at the person's site");
  }
}
