import { trueNow } from '../api/clock';
import type { Entry, Result } from '../api/types';
import type { Tone } from '../ui/notice';

export const RESULT_TONES: Record<Result, Tone> = {
  reached: 'good',
  no_answer: 'neutral',
  call_later: 'warning',
  wrong_number: 'neutral',
  moved: 'neutral',
  opted_out: 'bad',
  bereaved: 'bad',
  deceased: 'bad',
};

/** The person is left off lists until a coordinator reviews them. */
export const SUSPENSIONS: readonly Result[] = ['wrong_number', 'moved'];

/** The person must never be called again, and a correction does not undo that. */
export const STOPS: readonly Result[] = ['opted_out', 'bereaved', 'deceased'];

export function nameOf({ name, beneficiaryId }: Pick<Entry, 'name' | 'beneficiaryId'>): string {
  return name ?? beneficiaryId;
}

/** The latest outcome stands, so a correction must be dated after it, whatever the clock says. */
export function timeOfNextOutcome(standing: { at: string } | null): string {
  const earliest = standing ? Date.parse(standing.at) + 1 : 0;
  return new Date(Math.max(trueNow(), earliest)).toISOString();
}
