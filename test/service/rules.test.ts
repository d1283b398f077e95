import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Roster } from '../../src/service/listings/roster.js';
import { Config } from '../../src/service/platform/config.js';
import { Turnstile } from '../../src/service/platform/database/turnstile.js';
import { scaledSiteBudgets } from '../../src/service/programs/budgets.js';
import { currentWeek, labelOf } from '../../src/service/programs/calendar.js';
import { deadlineIn, slotIn } from '../../src/service/schedules/timing.js';

const seeded = { seed: 1, numRuns: 200 };
const programIn = (timeZone: string, weekStart = 1) => ({
  periods: 'weeks',
  settings: { timeZone, weekStart },
});

describe('settings', () => {
  it.each([
    [{ DATABASE_URL: 'mysql://db' }, 'DATABASE_URL must be a URL that starts with postgres://'],
    [{ REDIS_URL: 'redis://cache' }, 'REDIS_URL needs DATABASE_URL'],
    [{ CALLPLAN_ADMIN_EMAIL: 'a@example.org' }, 'Set both'],
    [
      { CALLPLAN_ADMIN_EMAIL: 'a@example.org', CALLPLAN_ADMIN_PASSWORD: 'admin' },
      'CALLPLAN_ADMIN_PASSWORD',
    ],
    [{ CALLPLAN_BACKEND: 'gpu' }, 'one of auto, wasm, native'],
  ])('refuse %j', (variables, message) => {
    expect(() => new Config('.', variables)).toThrow(message);
  });
});

describe('the calendar', () => {
  it("turns the week at the program's midnight", () => {
    const weekAt = (program) =>
      labelOf(program, currentWeek(program, new Date('2026-03-01T19:00:00Z')));
    expect(weekAt(programIn('Asia/Kolkata'))).toBe('2026-03-02');
    expect(weekAt(programIn('UTC'))).toBe('2026-02-23');
    expect(weekAt(programIn('UTC', 7))).toBe('2026-03-01');
  });

  it('keeps a local hour across a change of the clocks, and runs in a skipped hour', () => {
    const program = programIn('America/New_York');
    const week = currentWeek(program, new Date('2026-03-04T12:00:00Z'));
    const slots = [-1, 0, 1].map((later) =>
      slotIn(program, { weekday: 7, time: '02:30' }, week + later),
    );
    expect(slots.map((slot) => slot.toISOString().slice(5, 16))).toEqual([
      '03-01T07:30',
      '03-08T07:30',
      '03-15T06:30',
    ]);
  });

  it('puts every slot and deadline in order, inside their own week', () => {
    const day = fc.integer({ min: 1, max: 7 });
    const zones = fc.constantFrom('Pacific/Auckland', 'America/Santiago', 'Asia/Kathmandu');
    const schedules = fc.record({
      weekday: day,
      time: fc.constantFrom('00:00', '23:59'),
      waitHours: fc.nat(144),
    });
    const property = fc.property(
      zones,
      day,
      schedules,
      fc.integer({ min: 2920, max: 2980 }),
      (zone, start, schedule, week) => {
        const program = programIn(zone, start);
        const [slot, deadline] = [
          slotIn(program, schedule, week),
          deadlineIn(program, schedule, week),
        ];
        expect(slot <= deadline).toBe(true);
        expect([currentWeek(program, slot), currentWeek(program, deadline)]).toEqual([week, week]);
      },
    );
    fc.assert(property, seeded);
  });
});

it('scales site budgets to the new total exactly, each within one call of its share', () => {
  const parts = fc.array(fc.integer({ min: 1, max: 500 }), { minLength: 1 });
  const property = fc.property(parts, fc.nat(2000), (calls, total) => {
    const budget = calls.reduce((a, b) => a + b);
    const siteBudgets = calls.map((part, i) => ({ site: `s${i}`, budget: part }));
    const scaled = scaledSiteBudgets({ budget, siteBudgets }, total).map((site) => site.budget);
    expect(scaled.reduce((a, b) => a + b)).toBe(total);
    scaled.forEach((part, i) =>
      expect(Math.abs(part - (calls[i] * total) / budget)).toBeLessThanOrEqual(1),
    );
  });
  fc.assert(property, seeded);
});

it("deals a site's entries evenly, and only to callers who serve it", () => {
  const site = fc.constantFrom('a', 'b', 'c');
  const property = fc.property(
    fc.array(site),
    fc.array(site, { size: 'medium' }),
    (posts, sites) => {
      const callers = posts.map((post, i) => ({ id: `${post}${i}`, sites: [post] }));
      const { chosen } = new Roster(callers).deal(
        sites.map((at) => ({ site: at, worker: null, callerId: null })),
      );
      expect(chosen.map((id) => id?.[0])).toEqual(
        sites.map((at) => (posts.includes(at) ? at : undefined)),
      );
      for (const post of posts) {
        const loads = callers
          .filter(({ id }) => id[0] === post)
          .map(({ id }) => chosen.filter((one) => one === id).length);
        expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(1);
      }
    },
  );
  fc.assert(property, seeded);
});

it("never lets one client into another's transaction on the embedded database", async () => {
  const turnstile = new Turnstile();
  const seen: string[] = [];
  const statement = (client, word: string) =>
    new Promise((resolve) => {
      turnstile.enter(client, async () => {
        resolve(seen.push(`${client.name} ${word}`));
        return word !== 'commit';
      });
    });
  const clients = [true, false, true, false].map((background, name) => ({ background, name }));
  await Promise.all(
    clients.map(async (client) => {
      for (const word of ['begin', 'write', 'commit'])
        await statement(client, word).then(() => sleep(2));
    }),
  );
  expect(seen.join()).toMatch(/^((\d) begin,\2 write,\2 commit,?){4}$/);
});
