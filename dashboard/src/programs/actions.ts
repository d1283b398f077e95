import type { Program } from '../api/types';
import type { Choice } from '../ui/fields';

export interface Action {
  readonly action: number;
  readonly name: string;
  readonly cost: number;
}

type HasActions = Pick<Program, 'otherActions'>;

/** The call, and then a program's or a list's other actions, by number from 1. */
export function actionsOf({ otherActions }: HasActions): Action[] {
  return [{ name: 'Call', cost: 1 }, ...otherActions].map(({ name, cost }, place) => ({
    action: place + 1,
    name,
    cost,
  }));
}

export function actionName(program: HasActions, action: number): string {
  return actionsOf(program).at(action - 1)?.name ?? `Action ${action}`;
}

export function actionChoices(program: HasActions): Choice[] {
  return actionsOf(program).map(({ action, name }) => [String(action), name]);
}

/** Costs have at most two decimals, and their sums should show no more. */
export function formatCost(cost: number): string {
  return cost.toLocaleString('en', { maximumFractionDigits: 2 });
}
