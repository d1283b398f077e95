import { t } from 'i18next';
import { trueNow } from '../api/clock';
import type { Entry, NewOutcome, Result } from '../api/types';
import type { Tone } from '../ui/notice';

/** An entry whose latest outcome may be one that has not yet been to the service. */
export interface Worked extends Omit<Entry, 'outcome' | 'withdrawnFor'> {
  readonly outcome: NewOutcome | null;
  readonly withdrawnFor: Entry['withdrawnFor'] | Result;
}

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

export const LONGEST_NOTE = 2000;

/** The person is left off lists until a coordinator reviews them. */
export const SUSPENSIONS: readonly Result[] = ['wrong_number', 'moved'];

/** The person must never be called again, and a correction does not undo that. */
export const STOPS: readonly Result[] = ['opted_out', 'bereaved', 'deceased'];

/** The stop that the service has for this person, if any. Only a coordinator can undo it. */
export function stopOf({ withdrawn, withdrawnFor, outcome }: Worked): Result | undefined {
  if (!withdrawn) return undefined;
  return (
    STOPS.find((stop) => stop === withdrawnFor) ?? STOPS.find((stop) => stop === outcome?.result)
  );
}

/** Whether the outcome that stands is such a stop, so that a correction goes to the coordinator. */
function standsAsStop({ withdrawn, outcome }: Worked): boolean {
  return withdrawn && outcome !== null && STOPS.includes(outcome.result);
}

/** What to say before an outcome is saved for someone with a stop. */
export function stopWarningOf(entry: Worked): 'outcome.stopSent' | 'entry.stopStands' {
  return standsAsStop(entry) ? 'outcome.stopSent' : 'entry.stopStands';
}

/** What to say once `result` is saved for an entry, if it leaves her stop standing. */
export function stopStandsText(entry: Worked, result: Result): string | undefined {
  const stop = stopOf(entry);
  if (!stop || STOPS.includes(result)) return undefined;
  return t(standsAsStop(entry) ? 'outcome.savedDisputed' : 'outcome.savedStopped', {
    result: t(`results.${result}`),
    stop: t(`results.${stop}`),
  });
}

export function nameOf({ name, beneficiaryId }: Pick<Entry, 'name' | 'beneficiaryId'>): string {
  return name ?? beneficiaryId;
}

/** The latest outcome stands, so a correction must be dated after it, whatever the clock says. */
export function timeOfNextOutcome(standing: { at: string } | null): string {
  const earliest = standing ? Date.parse(standing.at) + 1 : 0;
  return new Date(Math.max(trueNow(), earliest)).toISOString();
}
