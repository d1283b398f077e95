import { lastSeenRow } from '../../engine/cohort/history.js';
import { sum } from '../../engine/numeric/statistics.js';
import { eligibility, Standing } from '../../engine/selection/eligibility.js';
import { planRota } from '../../engine/selection/rota/rota.js';
import type { Turn } from '../../engine/selection/rota/rota.js';
import type { Rota } from '../../engine/selection/shares/shares.js';
import { levelOf } from '../../files/cells/text.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import type { Settings } from '../programs/settings.js';
import type { KeptReport, ShareRules, Visit } from './fair-shares.entity.js';

export interface PlannedRota {
  readonly rota: Rota;
  visits(turn: number): Pick<KeptReport, 'routes' | 'sites'>;
}

/** A site's need is how many of its people were not listening when last seen, or never were seen. */
export async function rotaFor(
  { cohort, sites: labels }: ProgramCohort,
  { routes, teams }: ShareRules,
  { programLength }: Settings,
  period: number,
): Promise<PlannedRota> {
  const names = [
    ...new Map(routes.flatMap(({ sites }) => sites.map((s) => [levelOf(s), s]))).values(),
  ];
  const positions = new Map(names.map((name, position) => [levelOf(name), position]));
  const positionOf = (label: string | null): number => positions.get(levelOf(label ?? '')) ?? -1;
  const known = new Map(Array.from(new Set(labels), (label) => [label, positionOf(label)]));
  const site = new Int32Array(labels.length).map((_, person) => known.get(labels[person]) ?? -1);

  const { history, stateCount } = cohort;
  const needs = names.map(() => 0);
  eligibility(cohort, period, { programLength: programLength ?? undefined }).forEach(
    (code, person) => {
      if (code !== Standing.outranked || site[person] < 0) return;
      const row = lastSeenRow(history, person, period - 1);
      needs[site[person]] += row < 0 ? 1 : 1 - history.state[row] / (stateCount - 1);
    },
  );

  const turns = await planRota(
    needs,
    routes.map(({ sites }) => sites.map(positionOf)),
    teams,
  );
  const visitTo = (name: string, turn: number, takes: (turn: Turn) => boolean): Visit => ({
    name,
    chance: Math.min(1, sum(turns.filter(takes).map(({ chance }) => chance))),
    visited: takes(turns[turn]),
  });
  return {
    rota: { site, turns },
    visits: (turn) => ({
      routes: routes.map(({ name }, r) => visitTo(name, turn, (one) => one.routes.includes(r))),
      sites: names.map((name, s) => ({
        ...visitTo(name, turn, (one) => one.sites.includes(s)),
        need: needs[s],
      })),
    }),
  };
}
