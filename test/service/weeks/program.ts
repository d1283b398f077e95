import { idsOf, listed, readyProgram, THIS_WEEK, weekAfter } from '../support/files.js';
import type { TestService } from '../support/service.js';

export const NEXT_WEEK = weekAfter(THIS_WEEK, 1);
export const NEXT_THURSDAY = '2026-03-12';

/** A made-up program with two callers and this week's list. */
export async function weekUnderWay(t: TestService, people: number, settings: object = {}) {
  const { admin } = t;
  const id = await readyProgram(t, people, { seenWithin: null, ...settings });
  const callers = [
    await t.user('caller', id, { name: 'Asha' }),
    await t.user('caller', id, { name: 'Bina' }),
  ];
  const list = await admin.makeList(id);
  const entriesOf = ({ id: listId }) => admin.all(`/call-lists/${listId}/entries`);
  const person = (who: string) => `/programs/${id}/beneficiaries/${who}`;
  const callerOf = (entry) => callers.find((caller) => caller.id === entry.callerId)!;
  return {
    ...{ id, callers, list, entriesOf, callerOf },
    listFor: (period: string, order = {}) => admin.makeList(id, { period, ...order }),
    entryOf: async (onList, who: string) =>
      (await entriesOf(onList)).find((entry) => entry.beneficiaryId === who),
    toCall: async (onList) => (await entriesOf(onList)).filter(({ withdrawn }) => !withdrawn),
    unlisted: (...lists) => idsOf(people).filter((who) => !lists.flatMap(listed).includes(who)),
    /** Records an outcome as the entry's caller, a minute after whatever came before. */
    call(entry, result: string, more: object = {}) {
      t.clock.pass({ minutes: 1 });
      return callerOf(entry).report(entry, result, more);
    },
    /** What any caller's phone holds for someone. */
    async cardsOf(who: string) {
      const phones = await Promise.all(callers.map((caller) => caller.all('/me/entries')));
      return phones.flatMap((entries, i) =>
        entries
          .filter(({ beneficiaryId }) => beneficiaryId === who)
          .map((entry) => ({ ...entry, heldBy: callers[i].id })),
      );
    },
    statusOf: async (who: string) => (await admin.get(person(who))).status,
    setStatus: (who: string, status: string) =>
      admin.put(`${person(who)}/status`, { status, reason: 'Told so.' }),
    add: (onList, beneficiaryId: string) =>
      admin.send('post', `/call-lists/${onList.id}/entries`, { beneficiaryId }),
    alerts: () => admin.all(`/programs/${id}/alerts`),
  };
}
