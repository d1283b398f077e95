import { plannerNamed } from '../catalogue.js';

/**
 * How many periods before a list's own the latest states can be from. Where calls find the states,
 * those of the period just before are found by the list itself.
 */
export function stateLag({ planner }: { readonly planner: string }): number {
  return plannerNamed(planner).seenOnContact ? 2 : 1;
}
