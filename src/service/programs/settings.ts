import { actionSettings } from '../../engine/contracts/actions.js';
import type { OtherAction } from '../../engine/contracts/actions.js';
import type { Rules } from '../../engine/selection/eligibility.js';
import type { ControlRule } from '../../engine/validity/control-arms.js';
import type { PlannerSettings } from '../../engine/workflows/planner-choice.js';
import { levelOf } from '../../files/cells/text.js';
import { DEFAULT_THRESHOLDS } from '../../files/settings.js';
import type { SilentWeeks } from '../../files/settings.js';

export interface SiteBudget {
  readonly site: string;
  readonly budget: number;
}

/** A site that is named gets its own part of `budget`. Everyone else shares the rest. */
export interface Budget {
  readonly budget: number;
  readonly siteBudgets: readonly SiteBudget[];
}

/** Every program stores all of these, so that a later default cannot change how it runs. */
export const DEFAULT_SETTINGS = {
  siteBudgets: [] as readonly SiteBudget[],
  timeZone: 'UTC',
  weekStart: 1,
  country: null as string | null,
  stateCount: null as number | null,
  thresholds: DEFAULT_THRESHOLDS,
  silentWeeks: 'missing' as SilentWeeks,
  otherActions: [] as readonly OtherAction[],
  planner: 'whittle',
  plannerOptions: {} as Readonly<Record<string, string | number>>,
  discount: 0.9,
  seed: 0,
  explore: 0.1,
  cooldown: 3,
  warmUp: 0,
  seenWithin: 4 as number | null,
  restAfter: 3,
  restFor: 4,
  programLength: null as number | null,
  controlArms: ['control'] as readonly string[],
  autoActivate: true,
};

export type Settings = Readonly<typeof DEFAULT_SETTINGS> & Budget;

/** Who may be listed, as the engine takes it. */
export function rulesOf(settings: Settings): Rules {
  return {
    warmUp: settings.warmUp,
    cooldown: settings.cooldown,
    seenWithin: settings.seenWithin ?? undefined,
    programLength: settings.programLength ?? undefined,
    rest: { after: settings.restAfter, lasts: settings.restFor },
  };
}

/** Counts back from the latest states: that a file is late, or that none has come, bars nobody. */
export function seenWithinFor(
  { seenWithin }: Settings,
  period: number,
  latest: number | undefined,
): number | undefined {
  return seenWithin === null || latest === undefined ? undefined : seenWithin + period - 1 - latest;
}

export function controlRuleOf({ controlArms }: Pick<Settings, 'controlArms'>): ControlRule {
  return { named: controlArms, levelOf };
}

/** The planner and the actions, as the engine takes them. */
export function plannerSettingsOf(settings: Settings): PlannerSettings {
  const { planner, plannerOptions, otherActions } = settings;
  return { planner, plannerOptions, ...actionSettings(otherActions) };
}
