import type { Entry, NewOutcome } from '../api/types';
import type { Unsent } from './phone-store';

export const GROUPS = ['toCall', 'later', 'done'] as const;
export type Group = (typeof GROUPS)[number];

/** An entry, with the outcome that stands on this phone. */
export interface Call {
  readonly entry: Entry;
  readonly outcome: NewOutcome | null;
  readonly unsent: boolean;
}

function callOf(entry: Entry, outbox: readonly Unsent[]): Call {
  const waiting = outbox.filter(({ outcome }) => outcome.entryId === entry.id).at(-1);
  return { entry, outcome: waiting?.outcome ?? entry.outcome, unsent: waiting !== undefined };
}

function groupOf({ outcome }: Call, today: string): Group {
  if (!outcome) return 'toCall';
  if (!outcome.callLaterOn) return 'done';
  return outcome.callLaterOn > today ? 'later' : 'toCall';
}

/** A promise that has fallen due goes to the top of those to call. The latest done comes first. */
export function groupCalls(
  entries: readonly Entry[],
  outbox: readonly Unsent[],
  today: string,
): Record<Group, Call[]> {
  const calls = entries.map((entry) => callOf(entry, outbox));
  const within = (group: Group): Call[] => calls.filter((call) => groupOf(call, today) === group);
  const due = ({ outcome }: Call): string => outcome?.callLaterOn ?? '';
  const made = ({ outcome }: Call): string => outcome?.at ?? '';
  return {
    toCall: within('toCall').sort((a, b) => Number(!a.outcome) - Number(!b.outcome)),
    later: within('later').sort((a, b) => due(a).localeCompare(due(b))),
    done: within('done').sort((a, b) => made(b).localeCompare(made(a))),
  };
}
