import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { callListJob } from '../../../src/service/call-lists/call-list.job.js';
import { claimedJob } from '../support/by-hand.js';
import { csv, statesFile } from '../support/files.js';
import { addDays, dayOf, STOPS } from './model.js';
import type { World } from './world.js';

const HOUR_MS = 3_600_000;
const RESULTS = [
  ...Array(5).fill('reached'),
  ...Array(4).fill('no_answer'),
  ...Array(6).fill('call_later'),
  ...['wrong_number', 'wrong_number', 'moved', 'opted_out', 'bereaved'],
];

/** Each does one thing to both the service and the model, and says what; or nothing, if it can't. */
type Step = (world: World) => Promise<string | undefined>;

async function report(w: World, card, { late = false } = {}): Promise<string | undefined> {
  if (!card) return undefined;
  const { entry, caller, since } = card;
  const result = w.pick(RESULTS)!;
  const at = late ? since + Math.ceil(w.random.uniform() * (w.now - since - 1)) : w.now;
  const promise = result === 'call_later' && {
    callLaterOn: addDays(dayOf(at), w.pick([0, 1, 2, 3, 5, 7, 9, 16])!),
    note: `Note ${w.sent.length}`,
  };
  const client = w.chance(0.25) ? w.coordinator : caller;
  const skew = !late && w.chance(0.15) ? 5 * HOUR_MS : 0;
  const body = { entryId: entry.id, result, at: new Date(at + skew).toISOString(), ...promise };
  const path = `/outcomes/${randomUUID()}`;
  const { callerId } = await client.put(path, body);
  w.sent.push({ path, body, client });
  w.model.record({
    who: entry.beneficiaryId,
    week: entry.period,
    result,
    at,
    callerId,
    ...promise,
  });
  return `${entry.beneficiaryId} of ${entry.period}: ${JSON.stringify(body)}`;
}

function cardsSeen(w: World, wanted: (entry) => boolean) {
  return [...w.seen.values()].filter(({ entry }) => wanted(entry));
}

const lately = (w: World) => cardsSeen(w, ({ period }) => period >= addDays(w.week, -7));

const outcome: Step = (w) => {
  const open = w.liveLists.map(({ id }) => id);
  const isDue = (entry) => open.includes(entry.callListId) || w.model.promise(entry.beneficiaryId);
  return report(w, w.pick(cardsSeen(w, isDue)));
};

const lateOutcome: Step = (w) => report(w, w.pick(lately(w)), { late: true });

const correction: Step = (w) =>
  report(
    w,
    w.pick(lately(w).filter(({ entry }) => w.model.callIn(entry.beneficiaryId, entry.period))),
  );

const repeat: Step = async (w) => {
  const sent = w.pick(w.sent);
  if (sent) await sent.client.send('put', sent.path, sent.body).expect(200);
  return sent && JSON.stringify(sent.body);
};

const days: Step = async (w) => {
  w.t.clock.pass({ days: w.pick([1, 2, 3])!, hours: 1 });
  return w.today;
};

async function order(w: World, asked: object): Promise<string> {
  await w.coordinator.run(`/programs/${w.id}/call-lists`, asked);
  return JSON.stringify(asked);
}

/** A week that has no list, sooner rather than later. */
function weekToList(w: World): string | undefined {
  const hasList = (week) => w.liveLists.some((l) => l.period === week && l.status === 'published');
  return [w.week, w.nextWeek].find((week) => !hasList(week));
}

const list: Step = async (w) => weekToList(w) && order(w, { period: weekToList(w) });
const draft: Step = async (w) => weekToList(w) && order(w, { period: weekToList(w), draft: true });

const publish: Step = async (w) => {
  const chosen = w.pick(w.lists.filter(({ status }) => status === 'draft'));
  if (chosen) await w.coordinator.post(`/call-lists/${chosen.id}/publish`);
  return chosen?.period;
};

/** Calls go on from the old list while the new one is being drawn. */
const replace: Step = async (w) => {
  const old = w.pick(w.liveLists.filter(({ status }) => status === 'published'));
  if (!old) return undefined;
  await w.t.admin.patch(`/programs/${w.id}`, { seed: Math.floor(1000 * w.random.uniform()) });
  const job = await claimedJob(w.t, w.id, callListJob, { period: old.period, replace: true });
  const meanwhile = [];
  await job.run(async () => {
    for (let call = 0; call < 2; call++) {
      w.t.clock.pass({ minutes: 1 });
      meanwhile.push(await outcome(w));
    }
  });
  return `${old.period}, during which ${meanwhile.join(' and ')}`;
};

const cancel: Step = async (w) => {
  const chosen = w.pick(w.liveLists);
  if (chosen) await w.coordinator.post(`/call-lists/${chosen.id}/cancel`);
  return chosen && `${chosen.status} ${chosen.period}`;
};

const status: Step = async (w) => {
  const inactive = w.model.people.filter((who) => w.model.status(who) !== 'active');
  const [who, status] =
    inactive.length > 0 && w.chance(0.7)
      ? [w.pick(inactive)!, 'active']
      : [w.pick(w.model.people)!, w.pick(['completed', 'moved', 'wrong_number', 'opted_out'])!];
  await w.coordinator.put(`/programs/${w.id}/beneficiaries/${who}/status`, {
    status,
    reason: 'Told.',
  });
  w.model.setByHand(who, status, w.now);
  return `${who} ${status}`;
};

const handAdd: Step = async (w) => {
  const [who, chosen] = [w.pick(w.model.people)!, w.pick(w.liveLists)];
  const onto = chosen && w.chance(0.8) ? chosen : undefined;
  const path = onto ? `/call-lists/${onto.id}/entries` : `/programs/${w.id}/call-requests`;
  const { status, body } = await w.coordinator.send('post', path, { beneficiaryId: who });
  expect(w.model.status(who) === 'active' ? [201, 409] : [409]).toContain(status);
  if (status === 201) w.requested.add(who);
  return status === 201
    ? `${who} to ${onto?.period ?? 'the next'}: ${JSON.stringify(body)}`
    : undefined;
};

const register: Step = async (w) => {
  const statuses = new Map<string, string>();
  const wasStopped = (who) => w.registers.some((one) => STOPS.includes(one.statuses.get(who)!));
  for (let row = 0; row < 3; row++) {
    const who = w.pick(w.model.people)!;
    const status = w.pick(['active', 'active', 'active', 'completed', 'moved', 'opted_out'])!;
    if (!wasStopped(who)) statuses.set(who, status);
  }
  if (statuses.size === 0) return undefined;
  // The age differs each time, since the same file sent twice has no effect.
  const rows = [...statuses].map((row) =>
    [...row, 20 + w.registers.length + w.random.uniform()].join(),
  );
  const { importId } = await w.coordinator.import(
    w.id,
    'beneficiaries',
    csv('id,status,age', ...rows),
  );
  w.registers.push({ importId, statuses });
  w.model.import(statuses);
  return rows.join(' ');
};

const undo: Step = async (w) => {
  const last = w.registers.pop();
  if (!last) return undefined;
  await w.coordinator.run(`/imports/${last.importId}/revert`);
  w.model.undo(last.statuses);
  return JSON.stringify([...last.statuses]);
};

const states: Step = async (w) => {
  const week = addDays(w.week, -7);
  const file = statesFile(w.model.people.length, [week], () => Number(w.chance(0.5)));
  await w.coordinator.import(w.id, 'history', file);
  return week;
};

const WEIGHTS: [Step, number][] = [
  [outcome, 14],
  [lateOutcome, 6],
  [correction, 5],
  [repeat, 2],
  [days, 7],
  [list, 4],
  [draft, 3],
  [publish, 4],
  [replace, 2],
  [cancel, 1],
  [status, 7],
  [handAdd, 5],
  [register, 2],
  [undo, 1],
  [states, 1],
];

export const STEP_NAMES = WEIGHTS.map(([step]) => step.name);
export const STEPS = WEIGHTS.flatMap(([step, weight]) => Array<Step>(weight).fill(step));
