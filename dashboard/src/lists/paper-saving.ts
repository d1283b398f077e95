import { api, byId } from '../api/client';
import { refreshAll } from '../api/query-client';
import type { CallList, Entry, NewOutcome, Result } from '../api/types';
import { daysToPromise, isWithin } from '../calls/promises';
import type { Days } from '../calls/promises';
import { nameOf, stopStandsText } from '../calls/results';
import { counted } from '../desk/words';
import { addDays, dayOf, formatDate, isWeek, localDay, WEEK_DAYS } from '../i18n/format';
import { explain, UserError } from '../ui/explain';
import { toast, warn } from '../ui/toasts';
import type { Drafts } from './paper-drafts';
import type { Draft } from './paper-store';

export interface Ready extends Draft {
  readonly result: Result;
  readonly entry: Entry;
}

export function readyOf(entries: readonly Entry[], drafts: Drafts): Ready[] {
  return entries.flatMap((entry) => {
    const draft = drafts.of(entry);
    return draft?.result ? { ...draft, result: draft.result, entry } : [];
  });
}

export function numberAndName(entry: Entry): string {
  return `Number ${entry.rank}, ${nameOf(entry)}`;
}

/** Up to a week either side of the list's own, and not in the future. An integer names no days. */
export function daysOfCalls({ period, createdAt }: CallList): Days {
  const today = localDay();
  if (!isWeek(period)) return { min: addDays(dayOf(createdAt), -WEEK_DAYS), max: today };
  const last = addDays(period, 2 * WEEK_DAYS - 1);
  return { min: addDays(period, -WEEK_DAYS), max: last < today ? last : today };
}

function rangeText({ min, max }: Days): string {
  return `from ${formatDate(min)} to ${formatDate(max)}`;
}

/** Finds what is wrong before anything is sent, so that a sheet is not left half saved. */
export function checkReady(list: CallList, day: string, ready: readonly Ready[]): void {
  if (ready.length === 0) throw new UserError('Choose at least one outcome first.');
  const days = daysOfCalls(list);
  if (days.min > days.max) throw new UserError('This list’s week is still to come.');
  if (!isWithin(day, days)) {
    throw new UserError(
      `Nothing was saved. For this list, the day of the calls must be ${rangeText(days)}.`,
    );
  }
  const allowed = daysToPromise(day);
  for (const { entry, result, callLaterOn = '' } of ready) {
    if (result === 'call_later' && !isWithin(callLaterOn, allowed)) {
      throw new UserError(
        `Nothing was saved. ${numberAndName(entry)}: the day to call must be ${rangeText(allowed)}.`,
      );
    }
  }
}

/** Paper gives no hour, so it is noon, or as near to that as can be true. */
function timeOf({ period, publishedAt }: CallList, day: string, { entry, typedAt }: Ready): number {
  const times = [Math.min(typedAt, Date.parse(`${day}T12:00`))];
  // The service takes a time from before the list for a wrong clock, and would move a promised day.
  const isLate = (time: string): boolean =>
    isWeek(period) && dayOf(time) >= addDays(period, WEEK_DAYS);
  if (publishedAt && !isLate(publishedAt)) times.push(Date.parse(publishedAt));
  // The latest outcome stands, so this must follow one of the same day in order to correct it.
  if (entry.outcome && dayOf(entry.outcome.at) <= day) times.push(Date.parse(entry.outcome.at));
  return Math.max(...times);
}

function outcomeOf(list: CallList, day: string, draft: Ready): NewOutcome {
  const { entry, result, callLaterOn, note, urgent } = draft;
  const at = new Date(timeOf(list, day, draft)).toISOString();
  return {
    entryId: entry.id,
    result,
    at,
    note,
    urgent,
    ...(result === 'call_later' && { callLaterOn }),
  };
}

export async function saveReady(
  list: CallList,
  drafts: Drafts,
  ready: readonly Ready[],
): Promise<void> {
  for (const [saved, draft] of ready.entries()) {
    try {
      await api.PUT('/api/v1/outcomes/{id}', {
        ...byId(draft.id),
        body: outcomeOf(list, drafts.day, draft),
      });
    } catch (error) {
      await refreshAll();
      throw new UserError(
        `Saved ${saved} of ${ready.length}, and stopped at ${numberAndName(draft.entry)}. ${explain(error)}`,
      );
    }
    drafts.forget(draft);
  }
  await refreshAll();
  const done = `${counted(ready.length, 'outcome')} saved`;
  const stopped = ready.filter(({ entry, result }) => stopStandsText(entry, result));
  if (stopped.length === 0) toast(done);
  else
    warn(
      `${done}. The stop still stands for ${stopped.map(({ entry }) => numberAndName(entry)).join('; ')}.`,
    );
}
