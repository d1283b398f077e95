import type { Me, NewOutcome, Result } from '../api/types';
import { promiseAfter } from '../calls/promises';
import { stopOf, STOPS, SUSPENSIONS } from '../calls/results';
import type { Worked } from '../calls/results';
import { addDays, isWeek, WEEK_DAYS } from '../i18n/format';
import { canBeCancelled, isAbout, isBy, isOfCall, isStop } from './unsent';
import type { Unsent } from './unsent';

export const GROUPS = ['toCall', 'later', 'done'] as const;
export type Group = (typeof GROUPS)[number];

/** A person's card: her entry, and how things will stand once the outbox has been sent. */
export interface Call {
  /** With any stop that may have reached the service. */
  readonly entry: Worked;
  readonly group: Group;
  readonly outcome: NewOutcome | null;
  readonly promise: Worked['promise'];
  /** The first day of its week, while that is still to come. */
  readonly waitsUntil: string | null;
  /** She must not be called. */
  readonly barred: boolean;
  readonly stop?: Result;
  readonly unsent: boolean;
  /** A stop of hers that this caller can still cancel. */
  readonly cancellable?: Unsent;
}

/** A stop stands over everything. A suspension goes with its correction. */
function withdrawalAfter(entry: Worked, unsent: Unsent): Worked['withdrawnFor'] {
  const { result } = unsent.outcome;
  const stop = stopOf(entry);
  if (stop) return stop;
  if ([...STOPS, ...SUSPENSIONS].includes(result)) return result;
  const wasSuspended = SUSPENSIONS.some((suspension) => suspension === entry.withdrawnFor);
  return wasSuspended && isOfCall(unsent, entry) ? null : entry.withdrawnFor;
}

/** An entry as the service will have it after this outcome, on whichever entry that was recorded. */
export function afterOutcome(entry: Worked, unsent: Unsent): Worked {
  if (!isAbout(unsent, entry)) return entry;
  const withdrawnFor = withdrawalAfter(entry, unsent);
  const outcome = isOfCall(unsent, entry) ? unsent.outcome : entry.outcome;
  const promise = promiseAfter(entry, unsent.outcome);
  return { ...entry, outcome, promise, withdrawnFor, withdrawn: withdrawnFor !== null };
}

/** A stop that has left the phone counts as having arrived, since it may have. */
export function asServiceMayHave(entry: Worked, outbox: readonly Unsent[]): Worked {
  const left = outbox.filter((unsent) => isStop(unsent) && !canBeCancelled(unsent));
  return left.reduce(afterOutcome, entry);
}

function groupOf({ withdrawn, promise, outcome }: Worked, waits: boolean, today: string): Group {
  if (waits) return 'later';
  if (withdrawn) return 'done';
  if (promise) return promise.day > today ? 'later' : 'toCall';
  return outcome ? 'done' : 'toCall';
}

function callOf(today: string, me: Me, saved: Worked, outbox: readonly Unsent[]): Call {
  const hers = outbox.filter((unsent) => isAbout(unsent, saved));
  const own = hers.filter(isBy(me));
  const byAnyone = hers.reduce(afterOutcome, saved);
  const expected = byAnyone.withdrawn ? byAnyone : own.reduce(afterOutcome, saved);
  const { outcome, withdrawn, waitsUntil } = expected;
  const waits = waitsUntil !== null && waitsUntil > today;
  return {
    entry: asServiceMayHave(saved, hers),
    group: groupOf(expected, waits, today),
    outcome,
    promise: withdrawn ? null : expected.promise,
    waitsUntil: waits ? waitsUntil : null,
    // Her number comes back only once the service has lifted a suspension.
    barred: withdrawn || saved.withdrawn,
    stop: stopOf(expected),
    unsent: outcome !== saved.outcome,
    cancellable: own.find(canBeCancelled),
  };
}

/**
 * The calls to show on a day. The outbox is every caller's, since a stop bars a person whoever
 * recorded it. A week that began while the phone was offline ends the one before, but for its promises.
 */
export function callsOn(
  today: string,
  me: Me,
  entries: readonly Worked[],
  outbox: readonly Unsent[],
): Call[] {
  const begun = entries.filter(({ waitsUntil }) => waitsUntil !== null && waitsUntil <= today);
  const isOver = ({ programId, period }: Worked): boolean =>
    begun.some((later) => later.programId === programId && later.period > period);
  return entries
    .map((entry) => callOf(today, me, entry, outbox))
    .filter(({ entry, promise, unsent }) => promise !== null || unsent || !isOver(entry));
}

/** The periods being worked. A promise may be on a list of weeks ago, which is not one of them. */
export function periodsOf(calls: readonly Call[], today: string): string[] {
  const isCarried = ({ entry: { period }, promise }: Call): boolean =>
    promise !== null && isWeek(period) && addDays(period, WEEK_DAYS) <= today;
  const current = calls.filter((call) => !call.waitsUntil && !isCarried(call));
  return [...new Set(current.map(({ entry }) => entry.period))];
}

/** Promises come first among those to call and those for later. The latest done comes first. */
export function groupCalls(calls: readonly Call[]): Record<Group, Call[]> {
  const within = (group: Group): Call[] => calls.filter((call) => call.group === group);
  const due = ({ promise, waitsUntil }: Call): string => promise?.day ?? waitsUntil ?? '';
  const promisedFirst = (a: Call, b: Call): number => Number(!a.promise) - Number(!b.promise);
  const made = ({ outcome }: Call): string => outcome?.at ?? '';
  return {
    toCall: within('toCall').sort(promisedFirst),
    later: within('later').sort((a, b) => promisedFirst(a, b) || due(a).localeCompare(due(b))),
    done: within('done').sort((a, b) => made(b).localeCompare(made(a))),
  };
}
