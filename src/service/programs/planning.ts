import { checkActions } from '../../engine/contracts/actions.js';
import { CALL } from '../../engine/cohort/history.js';
import { resolveOptions } from '../../engine/contracts/options.js';
import { plannerNamed } from '../../engine/catalogue.js';
import { choosePlanner } from '../../engine/workflows/planner-choice.js';
import { levelOf } from '../../files/cells/text.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import { checkField, conflict } from '../platform/http/problem.js';
import type { Program } from './program.entity.js';
import { plannerSettingsOf } from './settings.js';
import type { Settings } from './settings.js';

export type PlannerOrder = Partial<Pick<Settings, 'planner' | 'plannerOptions'>>;

/** Options belong to one planner, so another starts from its own defaults. */
export function withPlanner(settings: Settings, order: PlannerOrder): Settings {
  const { planner = settings.planner } = order;
  const kept = planner === settings.planner ? settings.plannerOptions : {};
  return { ...settings, planner, plannerOptions: order.plannerOptions ?? kept };
}

/** Undefined until a setting or the history shows it. */
export async function knownStateCount(
  db: Db,
  id: string,
  settings: Settings,
): Promise<number | undefined> {
  const query = sql`SELECT max(top_state) + 1 AS seen FROM period_summary WHERE program_id = ${id}`;
  const [{ seen }] = await rows<{ seen: number | null }>(db, query);
  return settings.stateCount ?? seen ?? undefined;
}

/** Refuses actions, a planner or options that do not suit, at `field` or else at the one at fault. */
export function checkPlanning(settings: Settings, stateCount?: number, field?: string): void {
  const { budget, planner, plannerOptions } = settings;
  const asked = plannerSettingsOf(settings);
  checkField(field ?? 'otherActions', () => {
    checkActions(asked, budget);
  });
  checkField(field ?? 'plannerOptions', () =>
    resolveOptions(plannerNamed(planner), plannerOptions),
  );
  checkField(field ?? 'planner', () => choosePlanner(asked, { budget, stateCount }));
}

/** History knows an action by its number, so one that has been listed must keep its place. */
export async function checkActionsStay(
  tx: Db,
  program: Program,
  settings: Settings,
): Promise<void> {
  const names = settings.otherActions.map(({ name }) => levelOf(name));
  for (const [place, { name }] of program.settings.otherActions.entries()) {
    const moved = names.includes(levelOf(name)) && names[place] !== levelOf(name);
    if (place < names.length && !moved) continue;
    const listed = sql`SELECT FROM entry WHERE program_id = ${program.id} AND action = ${CALL + 1 + place}`;
    if (!(await exists(tx, listed))) continue;
    const detail = `"${name}" has been on a list, so it must keep its place. Pause it instead.`;
    throw conflict('has_data', detail, 'otherActions');
  }
}

/** The arms of a trial that has lists still to make keep their planners, whatever the actions become. */
export async function checkTrialsGoOn(tx: Db, { id }: Program, settings: Settings): Promise<void> {
  if (settings.otherActions.length === 0) return;
  const arms = await rows<{ name: string; planner: string }>(
    tx,
    sql`SELECT design->>'name' AS name, arm->>'planner' AS planner
        FROM trial t, jsonb_array_elements(design->'arms') arm
        WHERE program_id = ${id} AND (arm->'budget')::int > 0 AND NOT EXISTS (
          SELECT FROM call_list WHERE program_id = ${id} AND counts AND period >= t.last_period)`,
  );
  const stuck = arms.find(({ planner }) => !plannerNamed(planner).severalActions);
  if (!stuck) return;
  const detail = `The trial "${stuck.name}" uses ${stuck.planner}, which plans one action. End or delete it first.`;
  throw conflict('has_data', detail, 'otherActions');
}
