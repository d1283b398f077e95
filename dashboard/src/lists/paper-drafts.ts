import { useEffect, useState } from 'react';
import { v4 as uuid } from 'uuid';
import { api, byId } from '../api/client';
import { trueNow } from '../api/clock';
import { refreshAll } from '../api/query-client';
import type { Entry, NewOutcome, Result } from '../api/types';
import { nameOf } from '../calls/results';
import { counted } from '../desk/words';
import { explain, UserError } from '../ui/explain';
import { toast } from '../ui/toasts';

export interface Typed {
  readonly result?: Result;
  readonly callLaterOn?: string;
  readonly note?: string;
  readonly urgent?: boolean;
}

/** Its id and time change only with what is typed, so saving it twice counts once. */
interface Draft extends Typed {
  readonly id: string;
  readonly typedAt: number;
  readonly entry: Entry;
}

export interface Drafts {
  /** How many have a result. */
  readonly count: number;
  of(entry: Entry): Typed;
  change(entry: Entry, change: Typed): void;
  save(day: string): Promise<void>;
}

function outcomeOf(
  { entry, typedAt, callLaterOn, note, urgent }: Draft,
  result: Result,
  day: string,
): NewOutcome {
  const at = new Date(Math.min(typedAt, Date.parse(`${day}T12:00`))).toISOString();
  return {
    entryId: entry.id,
    result,
    at,
    note,
    urgent,
    ...(result === 'call_later' && { callLaterOn }),
  };
}

function useWarningOnLeaving(isNeeded: boolean): void {
  useEffect(() => {
    const listening = new AbortController();
    if (isNeeded)
      addEventListener('beforeunload', (event) => event.preventDefault(), {
        signal: listening.signal,
      });
    return () => listening.abort();
  }, [isNeeded]);
}

/** Outcomes typed but not saved. Each is let go only once the service has it. */
export function useDrafts(): Drafts {
  const [drafts, setDrafts] = useState<readonly Draft[]>([]);
  const count = drafts.filter(({ result }) => result).length;
  useWarningOnLeaving(count > 0);

  const save = async (day: string): Promise<void> => {
    if (count === 0) throw new UserError('Choose at least one outcome first.');
    const saved = new Set<Draft>();
    for (const draft of drafts) {
      if (!draft.result) continue;
      try {
        await api.PUT('/api/v1/outcomes/{id}', {
          ...byId(draft.id),
          body: outcomeOf(draft, draft.result, day),
        });
      } catch (error) {
        await refreshAll();
        throw new UserError(
          `Saved ${saved.size} of ${count}, and stopped at ${nameOf(draft.entry)}. ${explain(error)}`,
        );
      }
      saved.add(draft);
    }
    await refreshAll();
    setDrafts((all) => all.filter((draft) => !saved.has(draft)));
    toast(`${counted(count, 'outcome')} saved`);
  };

  return {
    count,
    save,
    of: ({ id }) => drafts.find(({ entry }) => entry.id === id) ?? {},
    change: (entry, change) => {
      const stamp = { entry, id: uuid(), typedAt: trueNow() };
      setDrafts((all) => {
        const before = all.find((draft) => draft.entry.id === entry.id);
        return [...all.filter((draft) => draft !== before), { ...before, ...change, ...stamp }];
      });
    },
  };
}
