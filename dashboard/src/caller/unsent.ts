import type { Entry, Me, NewOutcome } from '../api/types';
import { STOPS } from '../calls/results';
import type { Worked } from '../calls/results';

/**
 * An outcome that the service has not yet taken. It outlives the list, so it holds no name. One that
 * was queued before an upgrade may lack the program, the period and `onlyHere`.
 */
export interface Unsent extends Partial<Pick<Entry, 'programId' | 'period'>> {
  readonly id: string;
  readonly caller: Pick<Me, 'id' | 'email'>;
  readonly beneficiaryId: string;
  readonly outcome: NewOutcome;
  /** The service certainly does not have it. A request whose answer was lost may have arrived. */
  readonly onlyHere?: boolean;
  /** Why the service refused it, if it did. It is then sent again only on request. */
  readonly refusal?: string;
}

export function isBy(me: Me): (unsent: Unsent) => boolean {
  return ({ caller }) => caller.id === me.id;
}

/** Whether it is about this entry's person, who has a new entry on each list. */
export function isAbout(unsent: Unsent, entry: Worked): boolean {
  const { outcome, beneficiaryId, programId = entry.programId } = unsent;
  const isSamePerson = beneficiaryId === entry.beneficiaryId && programId === entry.programId;
  return isSamePerson || outcome.entryId === entry.id;
}

/** A list that is replaced gives the same call a new entry. */
export function isOfCall(unsent: Unsent, entry: Worked): boolean {
  const isSameWeek = unsent.period === entry.period || unsent.outcome.entryId === entry.id;
  return isSameWeek && isAbout(unsent, entry);
}

export function isStop({ outcome }: Unsent): boolean {
  return STOPS.includes(outcome.result);
}

export function canBeCancelled(unsent: Unsent): boolean {
  return isStop(unsent) && unsent.onlyHere === true;
}
