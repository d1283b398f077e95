import { DateTime } from 'luxon';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { lines, read, refusal } from './helpers.js';

const log = (...rows: string[]) => lines('id,time,seconds', ...rows);
const callLog = (...rows: string[]) => lines('id,time,reached', ...rows);
const KOLKATA = { timeZone: 'Asia/Kolkata' };

describe('listening', () => {
  it('folds retries into the longest call, which must reach the threshold', async () => {
    const listening = log(
      'B1,2026-03-02 10:00,0',
      'B1,2026-03-03 10:00,30',
      'B1,2026-03-04 10:00,5',
      'B2,2026-03-02 10:00,20',
      'B2,2026-03-03 10:00,29.9',
    );
    expect((await read({ listening })).rows).toEqual(['B1 2026-03-02 1 _', 'B2 2026-03-02 0 _']);
    const { rows, cohort } = await read({ listening }, { thresholds: [10, 30, 60] });
    expect(rows).toEqual(['B1 2026-03-02 2 _', 'B2 2026-03-02 1 _']);
    expect(cohort.stateCount).toBe(4);
    expect(await refusal(read({ listening }, { thresholds: [30, 10] }))).toContain('--thresholds');
  });

  it("places times in the program's zone, and warns if it has none", async () => {
    const listening = log('B1,2026-03-01T19:00:00Z,45');
    expect((await read({ listening }, KOLKATA)).rows).toEqual(['B1 2026-03-02 1 _']);
    const { rows, warnings } = await read({ listening });
    expect(rows).toEqual(['B1 2026-02-23 1 _']);
    expect(warnings).toContain('--time-zone');
    expect(await refusal(read({ listening }, { timeZone: 'Mumbai' }))).toContain('not a time zone');
  });

  it('warns when no call reaches the threshold, as when the unit is wrong', async () => {
    expect((await read({ listening: log('B1,2026-03-02,1.5') })).warnings).toContain(
      'No call lasts 30 s',
    );
    expect((await read({ listening: log('B1,2026-03-02,30') })).warnings).not.toContain(
      'No call lasts',
    );
  });

  it('ends a week at local midnight', async () => {
    const beneficiaries = 'id\nB1\nB2\nB3';
    const listening = log(
      'B1,2026-03-02 00:10,45',
      'B2,2026-03-08 23:50,45',
      'B3,2026-03-09 00:10,45',
    );
    const { rows } = await read({ beneficiaries, listening }, KOLKATA);
    expect(rows).toEqual(['B1 2026-03-02 1 0', 'B2 2026-03-02 1 0', 'B3 2026-03-09 1 _']);
  });

  it('takes a silent week as missing, or as not engaged while the person is in the program', async () => {
    const beneficiaries = lines(
      'id,status,enrolled_on,ends_on',
      'B1,,,',
      'B2,,2026-03-10,',
      'B3,,,2026-03-04',
      'B4,deceased,,',
    );
    const listening = log('B1,2026-03-02,45', 'B1,2026-03-16,45', 'B4,2026-03-02,45');
    expect((await read({ beneficiaries, listening })).rows).toHaveLength(3);
    expect((await read({ beneficiaries, listening }, { silentWeeks: 'not-engaged' })).rows).toEqual(
      [
        'B1 2026-03-02 1 0',
        'B1 2026-03-09 0 0',
        'B1 2026-03-16 1 _',
        'B2 2026-03-09 0 0',
        'B2 2026-03-16 0 _',
        'B3 2026-03-02 0 0',
        'B4 2026-03-02 1 0',
      ],
    );
  });

  it('makes no state of a week in progress', async () => {
    const listening = log('B1,2026-03-06 10:00,45', 'B1,2026-03-09 10:00,0');
    const ended = ['B1 2026-03-02 1 _'];
    const lateOnSunday = Date.parse('2026-03-15T18:29:00Z');
    const inProgress = await read({ listening }, { ...KOLKATA, now: lateOnSunday });
    expect(inProgress.rows).toEqual(ended);
    expect(inProgress.notes).toContain('The week of 2026-03-09 had not ended');
    expect((await read({ listening }, { asOf: '2026-03-10' })).rows).toEqual(ended);

    const later = await read({ listening }, { ...KOLKATA, now: lateOnSunday + 60_000 });
    expect(later.rows).toHaveLength(2);
  });

  it('counts and reports rows for people outside the program', async () => {
    const listening = log('X,2026-03-02,45', 'B1,2026-03-02,45', 'Y,nonsense,45');
    expect((await read({ listening })).warnings).toContain(
      'Rows 2, 4: Left out, as the person is not',
    );
    expect(await refusal(read({ listening: log('X,2026-03-02,45') }))).toContain(
      'no row for anyone',
    );
  });

  it.each([
    ['id,date,time,seconds', 'B1,15/03/2026,11:50 PM,45'],
    ['User ID,Start Time,End Time', 'B1,2026-03-15 23:59:30,2026-03-16 00:00:15'],
    ['id,time,Duration (min)', 'B1,2026-03-15,0.75'],
    ['id,time,duration\n,,(minutes)', 'B1,2026-03-15,0.75'],
    ['id,time,DurationMinutes', 'B1,2026-03-15,0.75'],
    ['id,time,duration_ms,status', 'B1,2026-03-15,45000,OK'],
  ])('reads %j', async (header, row) => {
    const { rows } = await read({ listening: lines(header, row) }, { thresholds: [45, 46] });
    expect(rows).toEqual(['B1 2026-03-09 1 _']);
  });

  it('takes any other layout from a mapping', async () => {
    const mappings = {
      listening: { columns: { who: 'id', when: 'time', heard: 'seconds' } },
    } as const;
    const listening = 'who|when|heard\nB2|2026-03-02|31';
    expect(await refusal(read({ listening }))).toContain('--mapping');
    expect((await read({ listening }, { mappings })).rows).toEqual(['B2 2026-03-02 1 _']);
  });

  it.each([
    [log('B1,2026-07-01,45'), /row 2, column "time": "2026-07-01" is in the future/],
    [log('B1,,45'), /row 2, column "time": The cell is blank/],
    [log('B1,2026-03-02,-4'), /row 2, column "seconds"/],
    ['id,start,end\nB1,2026-03-02 10:00,2026-03-02 09:00', /column "end": .*before the start/],
  ])('refuses %j', async (listening, message) => {
    expect(await refusal(read({ listening }))).toMatch(message);
  });
});

describe("providers' logs", () => {
  const beneficiaries = lines('id,phone', 'B1,+919876543210', 'B2,9876543211', 'B3,098765 43212');

  it.each([
    [
      'mMitra',
      'id,user_id,startdatetime,duration,gest_age,callStatus,dropreason',
      '1,B1,2026-03-05 14:30:05,0,141,0,busy',
      '2,B1,2026-03-06 14:30:05,62,141,0,',
      '3,B2,2026-03-05 14:30:05,,141,2,x',
    ],
    [
      'Kilkari',
      'Msisdn,CallStartTime,MsgPlayStartTime,MsgPlayEndTime,CallStatus',
      '9876543210,1772445600,1772445610,1772445640,1001',
      '9876543211,1772445600,1772445615,1772445640,1001',
      '9876543211,1772445000,0,0,2002',
      '9876543212,,,,2000',
    ],
    [
      'Exotel',
      'Id,To,Status,StartTime,Duration,ConversationDuration',
      'a,09876543210,completed,2026-03-05 14:30:05,55,35',
      'b,+919876543211,completed,2026-03-05 14:30:05,45,20',
      'c,09876543211,no-answer,2026-03-05 15:30:05,40,0',
    ],
    [
      'Twilio',
      'Sid,From,To,Status,StartTime,EndTime,Duration',
      'a,+12025550100,+919876543210,completed,"Sun, 01 Mar 2026 19:00:00 +0000",,31',
      'b,+12025550100,+919876543211,busy,"Thu, 05 Mar 2026 10:00:00 +0000",,',
      'c,+12025550100,client:ann,completed,"Thu, 05 Mar 2026 10:00:00 +0000",,99',
    ],
  ])('%s', async (layout, ...file) => {
    const { rows, summaries } = await read({ beneficiaries, listening: lines(...file) }, KOLKATA);
    expect(rows).toEqual(['B1 2026-03-02 1 _', 'B2 2026-03-02 0 _']);
    expect(summaries[1].format).toContain(layout);
  });

  it("takes Kilkari's log as its own register", async () => {
    const file = lines(
      'Msisdn,CallStartTime,MsgPlayStartTime,MsgPlayEndTime,CallStatus',
      '9876543210,1772445600,1772445610,1772445640,1001',
      '9876543210,1773050400,,,2001',
    );
    const { cohort, details } = await read({ beneficiaries: file, listening: file });
    expect(cohort).toMatchObject({ ids: [expect.stringMatching(/^P/)], features: [] });
    expect(cohort.history.state).toEqual(Int8Array.of(1, 0));
    expect(details.phone).toEqual(['9876543210']);
  });

  it('reports a shared phone as ambiguous, and does not take its owners for silent', async () => {
    const { rows, warnings } = await read(
      {
        beneficiaries: lines(
          'id,phone',
          'B1,+12025550101',
          'B2,12025550101',
          'B3,+12025550103',
          'B4,',
        ),
        listening: lines(
          'phone,time,seconds',
          '+12025550101,2026-03-02,45',
          '2025550103,2026-03-02,45',
          '+442025550103,2026-03-09,45',
        ),
      },
      { silentWeeks: 'not-engaged' },
    );
    expect(rows).toEqual(['B3 2026-03-02 1 _']);
    expect(warnings).toContain('Row 2: Left out, as ambiguous');
    expect(warnings).not.toContain('555');
  });

  it("refuses a call's own number that passes for a person's id", async () => {
    const files = {
      beneficiaries: 'id,phone\n1,+12025550101\n2,+12025550102',
      listening: 'id,phone,time,seconds\n1,+12025550102,2026-03-02,45',
    };
    expect(await refusal(read(files))).toContain('belong to different people');
  });
});

describe('calls', () => {
  const listening = log(
    'B1,2026-03-04 10:00,0',
    'B1,2026-03-11 10:00,0',
    'B1,2026-03-12 10:00,40',
    'B1,2026-03-18 10:00,40',
  );
  const actions = async (...calls: string[]) => {
    const { rows, warnings } = await read({ listening, calls: callLog(...calls) });
    return {
      actions: rows.map((row) => row.at(-1)).join(''),
      unsure: warnings.includes('not known whether'),
    };
  };

  it.each([
    ['2026-03-11 09:59', '10_', false],
    ['2026-03-11 10:01', '01_', false],
    ['2026-03-10', '10_', false],
    ['2026-03-12', '01_', false],
    ['2026-03-11', '10_', true],
    ['2026-03-23 09:00', '001', true],
  ])(
    'a call at %s, in a week whose first message was on Wednesday at 10',
    async (time, expected, unsure) => {
      expect(await actions(`B1,${time},1`)).toEqual({ actions: expected, unsure });
    },
  );

  it('counts an attempt as the action, and any answer as reached', async () => {
    const calls = callLog(
      'B1,2026-03-09 09:00,yes',
      'B1,2026-03-10 09:00,no',
      'B1,2026-03-16 09:00,0',
      'B2,2026-03-09 09:00,',
    );
    const { rows, cohort } = await read({ listening, calls });
    expect(rows).toEqual([
      'B1 2026-03-02 0 1',
      'B1 2026-03-09 1 1',
      'B1 2026-03-16 1 _',
      'B2 2026-03-02 _ 1',
    ]);
    expect(cohort.history.reached).toEqual(Int8Array.of(1, 0, -1, 1));
  });

  it("reads mMitra's calls, beside a history too", async () => {
    const calls = 'beneficiary_id\tintervention_date\tintervention_success\nB1\t2026-03-10\t1\n';
    const { rows, warnings } = await read({
      history: 'id,2026-W10,2026-W11,2026-W12\nB1,0,1,1',
      calls,
    });
    expect(rows).toEqual(['B1 2026-03-02 0 1', 'B1 2026-03-09 1 0', 'B1 2026-03-16 1 _']);
    expect(warnings).toContain('Row 2: It is not known whether');
    expect(await refusal(read({ history: 'id,1,2\nB1,0,1', calls }))).toContain('are numbered');
  });
});

it('agrees with a plain reckoning on random logs, across New Year and changes of the clocks', async () => {
  for (const zone of ['Asia/Kathmandu', 'America/Santiago', 'Europe/London']) {
    const random = new Random('logs', zone);
    const event = () => ({
      id: `B${1 + random.integer(2)}`,
      time: DateTime.fromSeconds(1_756_000_000 + random.integer(20_000_000), { zone }),
      seconds: random.integer(45),
    });
    const [attempts, calls] = [
      Array.from({ length: 200 }, event),
      Array.from({ length: 40 }, event),
    ];
    const keyOf = (id: string, time: DateTime) => `${id} ${time.startOf('week').toISODate()}`;

    const states = new Map<string, number>();
    for (const { id, time, seconds } of attempts) {
      states.set(
        keyOf(id, time),
        Math.max(states.get(keyOf(id, time)) ?? 0, Number(seconds >= 30)),
      );
    }
    const called = calls.map(({ id, time }) => {
      const followed = attempts.some(
        (a) => keyOf(a.id, a.time) === keyOf(id, time) && a.time < time,
      );
      return keyOf(id, followed ? time : time.minus({ weeks: 1 }));
    });

    const { rows } = await read(
      {
        listening: log(
          ...attempts.map(({ id, time, seconds }) => `${id},${time.toSeconds()},${seconds}`),
        ),
        calls: callLog(...calls.map(({ id, time }) => `${id},${time.toUTC().toISO()},1`)),
      },
      { timeZone: zone },
    );
    const expected = [...new Set([...states.keys(), ...called])].sort();
    expect(rows.map((row) => row.replace(/[0_]$/, '-'))).toEqual(
      expected.map((key) => `${key} ${states.get(key) ?? '_'} ${called.includes(key) ? 1 : '-'}`),
    );
  }
});
