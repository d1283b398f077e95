import type { Feature } from '../../cohort/people.js';
import type { ActionSettings } from '../../contracts/actions.js';
import type { Handling } from '../../evaluation/audit/work.js';
import type { TrainedModel } from '../trained-model.js';

/** Lists of text have one value for each of the cohort's people, '' where it is not known. */
export interface AuditSettings extends Omit<ActionSettings, 'pausedActions'> {
  /** The baseline period: calls made after it are audited. By default, the first. */
  readonly start?: number;
  /** The last period whose calls are audited. By default, the last. */
  readonly end?: number;
  readonly seed?: number;
  readonly site?: readonly string[];
  /** The sites to cover. By default, all. */
  readonly onlySites?: readonly string[];
  /** Reported on, and given to no model. */
  readonly auditFeatures?: readonly Feature[];
  readonly trialArm?: readonly string[];
  /** The trial arm that the others are compared with. Without it, no trial is analysed. */
  readonly control?: string;
  /** The model whose health is checked, and another whose list is compared with its own. */
  readonly model?: TrainedModel;
  readonly otherModel?: TrainedModel;
  /** The length of the two lists. By default, the share of people that `model` was trained for. */
  readonly budget?: number;
}

/** What a running service knows, and files do not. */
export interface Records {
  /** Who was to make a call, and what came of it. `person` is a position in the whole cohort. */
  readonly handlingOf?: (person: number, period: number) => Handling | undefined;
  /** The period now being worked. */
  readonly current?: number;
  /** The trial's baseline, its last period as run and as planned, and all of its arms. */
  readonly trial?: {
    readonly start: number;
    readonly end: number;
    readonly plannedEnd: number;
    readonly arms: readonly string[];
  };
}
