import { CALL } from '../cohort/history.js';
import { Standing } from '../selection/eligibility.js';
import type { Harm } from '../validity/harm.js';
import { predictOutlook } from './predict-outlook.js';
import type { Predicting } from './predict-outlook.js';
import type { TrainingReport } from './trained-model.js';

/** By action, whom it is shown to harm. */
export function harmsIn(report?: TrainingReport): Map<number, Harm> {
  const found = [{ action: CALL, harm: report?.harm }, ...(report?.otherActions ?? [])];
  return new Map(found.flatMap(({ action, harm }) => (harm ? [[action, harm] as const] : [])));
}

/** The actions that are paused, and those that harm everyone. */
export function withheldActions(report?: TrainingReport, paused: readonly number[] = []): number[] {
  const harmful = [...harmsIn(report)].filter(([, { below }]) => below === null);
  return [...new Set([...paused, ...harmful.map(([action]) => action)])];
}

/**
 * Takes out of the eligible those whom an action on offer is shown to harm, since exploration could
 * deal them any action. A model that can no longer tell who they are spares everyone.
 */
export function sparing(
  standing: Uint8Array,
  known: Predicting,
  withheld: readonly number[],
): Uint8Array {
  const offered = [...known.costs.keys()].filter((one) => one >= CALL && !withheld.includes(one));
  const harms = [...harmsIn(known.trained?.report)].filter(([one]) => offered.includes(one));
  if (offered.length > 0 && harms.length === 0) return standing;
  const gains = harms.length > 0 ? predictOutlook(known)?.gains : undefined;
  const isHarmed = (person: number): boolean =>
    !gains ||
    harms.some(([action, { below }]) => gains[action - CALL][person] < (below ?? Infinity));
  return standing.map((code, person) =>
    code === Standing.outranked && isHarmed(person) ? Standing.harmed : code,
  );
}
