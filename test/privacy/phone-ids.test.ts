import { describe, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { PhoneIds } from '../../src/files/meaning/phone-ids.js';
import { quote } from '../../src/files/report.js';
import { csv } from '../service/support/files.js';
import { runOn } from '../validity/support/command.js';

/** Made-up numbers. Each # is a random digit, and each [...] one of those in the brackets. */
function numbers(pattern: string, count = 200): string[] {
  const random = new Random(pattern);
  const pick = (digits: string) => digits[Math.floor(random.uniform() * digits.length)];
  return Array.from({ length: count }, () =>
    pattern.replace(/#|\[(\d+)\]/g, (_, digits) => pick(digits ?? '0123456789')),
  );
}
const serial = (first: number, step = 1) =>
  Array.from({ length: 200 }, (_, i) => String(first + i * step));

function found(ids: string[], phones: (string | null)[] = [], country?: string): string[] {
  const phoneIds = new PhoneIds(country);
  ids.forEach((id, i) => phoneIds.see(id, phones[i] ?? null));
  return ids.filter((id, i) => phoneIds.isPhone(id, phones[i] ?? null));
}

describe('ids that are phones', () => {
  it.each([
    '9[89]########',
    '[6789]#########',
    '0[6789]#########',
    '+91 98### #####',
    '9198########',
    '009198########',
    '098###-#####',
    '98###.#####',
    '98########.0',
    'tel:98########',
    'whatsapp:+2547########',
    '07[012]#######',
    '7[012]#######',
    '2547[012]#######',
    '01[789]########',
    '1[789]########',
    '080[35]#######',
    '(202) 555-####',
    '202-555-####',
  ])('are found with no phone column and no country, written as %s', (pattern) => {
    expect(found(numbers(pattern))).toHaveLength(200);
  });

  it("are found alone, in any script, and in a program's own country", () => {
    expect(found(['9876543210'])).toHaveLength(1);
    expect(found(['९८७६५४३२१०'])).toHaveLength(1);
    expect(found(serial(9876500000))).toHaveLength(200);
    expect(found(numbers('7[0123456]######'), [], 'ML')).toHaveLength(200);
  });

  it('are found among other ids, which are left alone', () => {
    const phones = numbers('9[89]########', 30);
    const others = [serial(1), serial(100000000001), numbers('B#########'), numbers('1#########')];
    for (const ids of others) expect(found([...ids, ...phones])).toEqual(phones);
  });

  it("are found by the person's own phone, even when that is blank or has changed for some", () => {
    const ids = numbers('5#######');
    const phones = ids.map((id, i) => [`+220${id}`, `0${id}`, null, '+2203000000', id][i % 5]);
    expect(found(ids, phones)).toHaveLength(200);
    expect(found(['M9876543210-2', 'M17'], ['+919876543210', '+919876543217'])).toHaveLength(1);
  });

  it.each([
    ['1 to N', serial(1)],
    ['10 digits in turn', serial(1000000001)],
    ['10 digits after a year', serial(2026000001)],
    ['10 digits in steps', serial(4000000000, 7919)],
    ['11 digits in turn', serial(10000000001)],
    ['12 digits in turn', serial(100000000001)],
    ['padded with zeros', serial(1).map((id) => id.padStart(10, '0'))],
    ['by site', [201, 305, 412].flatMap((site) => serial(site * 1e7 + 1))],
    ['8 random digits', numbers('[123]#######')],
    ['10 random digits', numbers('[123456789]#########')],
    ['10 random digits, sorted', numbers('[123456789]#########', 5000).sort()],
    ['10 random digits after a 1', numbers('1#########')],
    ['11 random digits', numbers('[123456789]##########')],
    ['12 random digits after a 1', numbers('1###########')],
    ['12 random digits in groups', numbers('[23456789]### #### ####')],
    ['dates with a count', numbers('2026-0[123]-1#-###')],
  ])('are not seen in registry numbers: %s', (_, ids) => {
    for (const country of [undefined, 'IN', 'KE']) {
      expect(found(ids, [], country)).toEqual([]);
      expect(found(ids, numbers('+9198########', ids.length), country)).toEqual([]);
    }
  });

  it.each(['9876543210', '202.555.0123', '+220 3012345', '(202) 555-0123'])(
    'are not quoted in a message, written as %s',
    (id) => expect(quote(id, { commandLine: true })).toBeUndefined(),
  );
});

describe('the command line', () => {
  const ids = numbers('9[89]########', 60);
  const history = csv(
    'id,period,state,action,propensity',
    ...ids.flatMap((id, i) =>
      [1, 2, 3, 4].map(
        (week) => `${id},${week},${+((i * week) % 3 > 0)},${+((i + week) % 3 < 1)},0.33`,
      ),
    ),
  );
  const beneficiaries = csv(
    'id,phone,age',
    ...ids.map((id, i) => `${id},${i % 2 ? id : ''},${i % 9}`),
  );

  it('lists whom to call, and keeps the ids out of the files that are for sharing', () => {
    const files = { beneficiaries, history };
    const plan = runOn(files, 'plan --budget 8 --method hierarchical --report r --save-model m');
    expect(plan.list).toHaveLength(8);
    for (const { id, phone } of plan.list) expect([ids.includes(id), phone]).toEqual([true, id]);
    const audit = runOn(files, 'audit --partial --json j --html h --csv c');
    const shared = [
      plan.stderr,
      audit.stdout,
      ...['r', 'm'].map(plan.read),
      ...['j', 'h', 'c'].map(audit.read),
    ];
    expect(ids.filter((id) => shared.some((text) => text.includes(id)))).toEqual([]);
  });
});
