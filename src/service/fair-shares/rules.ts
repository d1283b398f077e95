import { sum } from '../../engine/numeric/statistics.js';
import { someOf } from '../../engine/selection/shares/report.js';
import type { Limits } from '../../engine/selection/shares/shares.js';
import { levelOf } from '../../files/cells/text.js';
import type { Db } from '../platform/database/sql.js';
import type { FieldFault } from '../platform/http/problem.js';
import type { Budget, Settings } from '../programs/settings.js';
import { DEFAULT_SHARE_RULES, ProgramShares } from './fair-shares.entity.js';
import type { ShareRules } from './fair-shares.entity.js';

export async function shareRulesOf(db: Db, programId: string): Promise<ShareRules> {
  return (await db.findOneBy(ProgramShares, { programId }))?.rules ?? DEFAULT_SHARE_RULES;
}

export function changesLists(rules: ShareRules): boolean {
  const { split, floor, cap, groups, longestWait, routes } = rules;
  const limited = floor > 0 || cap !== null || groups.length > 0;
  return limited || split !== 'most-good' || longestWait !== null || routes.length > 0;
}

/** Each group's limits, by the key of its name. A site's own budget is both its floor and its cap. */
export function limitsUnder(
  rules: ShareRules,
  { siteBudgets }: Budget,
  keyOf: (name: string) => string = levelOf,
): (key: string) => Limits {
  const usual = { floor: rules.floor, cap: rules.cap ?? Infinity };
  const own = new Map<string, Limits>();
  for (const { name, floor, cap } of rules.groups) {
    own.set(keyOf(name), {
      floor: floor ?? Math.min(usual.floor, cap ?? Infinity),
      cap: cap ?? Math.max(usual.cap, floor ?? 0),
    });
  }
  for (const { site, budget } of rules.groupBy === 'site' ? siteBudgets : []) {
    own.set(keyOf(site), { floor: budget, cap: budget });
  }
  return (key) => own.get(key) ?? usual;
}

function repeated(names: readonly string[]): string | undefined {
  const levels = names.map(levelOf);
  return names.find((_, i) => levels.indexOf(levels[i]) < i);
}

/** How the rules contradict themselves or the program's settings. `levels` are its groups. */
export function conflictsIn(
  rules: ShareRules,
  settings: Settings,
  levels: ReadonlySet<string>,
  change: Partial<ShareRules> = {},
): FieldFault[] {
  const { groupBy, groups, routes, longestWait } = rules;
  const { budget, siteBudgets, cooldown } = settings;
  const bySite = groupBy === 'site';
  const faults: FieldFault[] = [];
  const fault = (field: string, message: string): number => faults.push({ field, message });

  for (const [field, items] of [['groups', groups] as const, ['routes', routes] as const]) {
    const twice = repeated(items.map(({ name }) => name));
    if (twice !== undefined) fault(field, `names ${twice} twice`);
  }
  if (rules.floor > (rules.cap ?? Infinity)) fault('floor', `is above the cap of ${rules.cap}`);
  const budgeted = new Set(siteBudgets.map(({ site }) => levelOf(site)));
  for (const { name, floor = 0, cap = Infinity } of groups) {
    if (floor > cap) fault('groups', `gives ${name} a floor of ${floor}, above its cap of ${cap}`);
    if (bySite && budgeted.has(levelOf(name))) {
      fault('groups', `names ${name}, which has a budget of its own in the program's settings`);
    }
  }
  if (!bySite && budgeted.size > 0) {
    fault('groupBy', "must be site while the program's settings keep calls for some sites");
  }

  // Only some of the sites on routes are visited in any period, so their floors do not add up.
  const routed = new Set(bySite ? routes.flatMap(({ sites }) => sites.map(levelOf)) : []);
  const limitsOf = limitsUnder(rules, settings);
  const floors = [...levels]
    .filter((level) => !routed.has(level) && limitsOf(level).floor > 0)
    .map((level) => ({ level, floor: limitsOf(level).floor }))
    .sort((a, b) => b.floor - a.floor);
  const needed = sum(floors.map(({ floor }) => floor));
  if (needed > budget) {
    const parts = someOf(floors.map(({ level, floor }) => `${level} ${floor}`));
    fault(
      rules.floor > 0 && !change.groups?.length ? 'floor' : 'groups',
      `makes the floors add up to ${needed} calls (${parts}), which is more than the budget of ${budget}`,
    );
  }
  if (longestWait !== null && longestWait <= cooldown) {
    fault('longestWait', `must be longer than the program's cool-down of ${cooldown}`);
  }
  return faults;
}
