import { describe, expect, it } from 'vitest';
import { lines, read, refusal } from './helpers.js';

const PHONES = ['+919000010001', '+919000010002', '+919000010003', '+919000010004'];
const [A, B, C, D] = PHONES;
const OURS = '+912248900000';
const AT = '2026-05-26 10:00:00';
const beneficiaries = lines('id,phone', ...PHONES.map((phone, i) => `B${i + 1},${phone}`));
const settings = { timeZone: 'Asia/Kolkata', country: 'IN' };

/** Each person who has a state, with it. */
async function statesOf(listening: string, more = {}) {
  const result = await read({ beneficiaries, listening }, { ...settings, ...more });
  const states = Object.fromEntries(
    result.rows.map((row) => [row.split(' ')[0], Number(row.split(' ')[2])]),
  );
  return { ...result, states };
}

describe('a listening log', () => {
  it("finds the person at either end of Exotel's calls, and leaves out staff's", async () => {
    const { states, notes } = await statesOf(
      lines(
        'Direction,From,To,Status,StartTime,Duration,ConversationDuration',
        `outbound-api,09000010001,,completed,${AT},70,50`,
        `outbound-api,09000010002,${OURS},completed,${AT},70,10`,
        `outbound-api,${OURS},${C},no-answer,${AT},45,0`,
        `outbound-dial,${D},${C},completed,${AT},300,280`,
      ),
    );
    expect(states).toEqual({ B1: 1, B2: 0, B3: 0 });
    expect(notes).toContain("Row 5: Left out, as it is a worker's call");
  });

  it("counts Twilio's call-backs, and neither its voicemail nor a call still ringing", async () => {
    const { states } = await statesOf(
      lines(
        'From,To,Direction,Status,AnsweredBy,StartTime,Duration',
        `${OURS},${A},outbound-api,completed,machine_end_beep,${AT},60`,
        `${B},${OURS},inbound,completed,,${AT},60`,
        `${OURS},${C},outbound-api,ringing,,${AT},`,
        `${OURS},${D},outbound-api,completed,unknown,${AT},60`,
      ),
    );
    expect(states).toEqual({ B1: 0, B2: 1, B4: 1 });
  });

  it("knows which of Kilkari's codes mean that no call was placed", async () => {
    const rows = [
      [1001, 1779769805, 1779769865],
      [2004, 0, 0],
      [3001, 0, 0],
      [2000, 0, 0],
    ];
    const { states } = await statesOf(
      lines(
        'Msisdn,CallStartTime,CallStatus,MsgPlayStartTime,MsgPlayEndTime',
        ...rows.map((row, i) => `900001000${i + 1},1779769800,${row.join(',')}`),
      ),
    );
    expect(states).toEqual({ B1: 1, B2: 0 });
  });

  it('times a call from its answer, where the duration may include the ringing', async () => {
    const { states } = await statesOf(
      lines(
        'phone,start_time,answer_time,end_time,duration',
        `${A},${AT},,2026-05-26 10:00:45,45`,
        `${B},${AT},2026-05-26 10:00:28,2026-05-26 10:00:36,36`,
        `${C},${AT},2026-05-26 10:00:05,2026-05-26 10:01:00,60`,
      ),
    );
    expect(states).toEqual({ B1: 0, B2: 0, B3: 1 });
  });

  it('reports a result that is not known, and never counts it', async () => {
    const log = (...results: string[]) =>
      lines(
        'phone,time,duration,Hangup Cause',
        ...results.map((result, i) => `${PHONES[i]},${AT},50,${result}`),
      );
    const { states, warnings } = await statesOf(
      log('NORMAL_CLEARING', 'USER_BUSY', 'Q850_127', 'answered'),
    );
    expect(states).toEqual({ B1: 1, B2: 0, B4: 1 });
    expect(warnings).toContain('Row 4: "Hangup Cause" has "Q850_127", which is not a known result');
    expect(await refusal(statesOf(log('R1', 'R2')))).toMatch(
      /Most calls that lasted have a result in "Hangup Cause" that is not known/,
    );
    const mappings = { listening: { values: { 'Hangup Cause': { R1: '1', R2: '0' } } } };
    expect((await statesOf(log('R1', 'R2'), { mappings })).states).toEqual({ B1: 1, B2: 0 });
  });

  it('names the likely cause of calls that all last an hour', async () => {
    const log = (...times: string[]) =>
      lines('phone,time,duration', ...times.map((time, i) => `${PHONES[i]},${AT},${time}`));
    const inMilliseconds = log('4000', '45000', '61000');
    expect(await refusal(statesOf(inMilliseconds))).toMatch(
      /Most calls last over 20 minutes. If the times are milliseconds/,
    );
    const mappings = { listening: { columns: { duration: 'milliseconds' } } };
    expect((await statesOf(inMilliseconds, { mappings })).states).toEqual({ B1: 0, B2: 1, B3: 1 });
    expect((await statesOf(inMilliseconds, { asWritten: true })).states.B1).toBe(1);
    expect(await refusal(statesOf(log('0:05:00', '0:12:00', '1:25:00')))).toMatch(
      /takes 1:25 for hours and minutes/,
    );
  });

  it('gives the rows of a shared phone to whoever was in the program then', async () => {
    const listening = lines('phone,date,seconds', `${A},2026-05-12,60`, `${A},2026-05-19,5`);
    const pregnancies = (...rows: string[]) =>
      lines(
        'id,phone,status,enrolled_on,ends_on',
        ...rows.map((row, i) => `P${i + 1},${A},${row}`),
      );
    const rowsOf = async (...people: string[]) =>
      (await read({ beneficiaries: pregnancies(...people), listening }, settings)).rows.map((row) =>
        row.slice(0, 13),
      );
    expect(await rowsOf('active,2025-01-06,2026-05-15', 'active,2026-05-18,')).toEqual([
      'P1 2026-05-11',
      'P2 2026-05-18',
    ]);
    expect(await rowsOf('completed,,', 'active,,')).toEqual(['P2 2026-05-11', 'P2 2026-05-18']);
    expect(await rowsOf('active,2026-01-05,', 'active,2026-05-18,')).toEqual(['P1 2026-05-11']);
  });
});

describe('a log of calls', () => {
  const history = lines('id,period,state', ...PHONES.map((_, i) => `B${i + 1},2026-05-18,0`));
  async function reachedIn(calls: string) {
    const { cohort, warnings } = await read({ beneficiaries, history, calls }, settings);
    return { reached: [...cohort.history.reached], warnings };
  }

  it.each(['Call Outcome', 'What happened'])('finds its results under "%s"', async (header) => {
    const results = ['Spoke', 'Switched off', 'Out of coverage', 'Left with neighbour'];
    const { reached, warnings } = await reachedIn(
      lines(`id,date,${header}`, ...results.map((result, i) => `B${i + 1},2026-05-26,${result}`)),
    );
    expect(reached).toEqual([1, 0, 0, 0]);
    expect(warnings).toContain(
      '"Left with neighbour", which is not a known result, so it does not count as reached',
    );
  });

  it('says when it found no results among columns that it left out', async () => {
    const { warnings } = await reachedIn(lines('id,date,Matokeo', 'B1,2026-05-26,hakupokea'));
    expect(warnings).toContain('No column was found to say whether a call got through');
  });

  it("takes only staff's calls from a provider's whole log", async () => {
    const { reached } = await reachedIn(
      lines(
        'Direction,From,To,Status,StartTime,Duration',
        `outbound-api,${OURS},${A},completed,${AT},60`,
        `outbound-dial,${D},${B},completed,${AT},60`,
        `inbound,${C},${OURS},completed,${AT},60`,
      ),
    );
    expect(reached).toEqual([-1, 1, -1, -1]);
  });
});

describe('a log of events', () => {
  const listening = lines(
    'id,Date,Doses',
    'B1,2026-05-11,3',
    'B1,2026-05-14,4',
    'B2,2026-05-12,2',
    'B1,2026-05-26,1',
  );
  const rowsOf = async (mapping: object, calls?: string) =>
    (
      await read(
        { listening, ...(calls && { calls }) },
        { ...settings, mappings: { listening: mapping } },
      )
    ).rows;

  it('is refused without a mapping, by a message that names it', async () => {
    expect(await refusal(read({ listening }))).toContain('eventThresholds');
  });

  it('counts rows, and a week with none is not engaged', async () => {
    const states = (await rowsOf({ eventThresholds: [1, 2] })).map((row) => row.split(' ')[2]);
    expect(states.join('')).toBe('201' + '100');
  });

  it('adds up amounts, and a call bears on its own week', async () => {
    const rows = await rowsOf(
      { eventThresholds: [7], columns: { Doses: 'amount' } },
      lines('id,date', 'B1,2026-05-28'),
    );
    expect(rows.slice(0, 3)).toEqual([
      'B1 2026-05-11 1 0',
      'B1 2026-05-18 0 1',
      'B1 2026-05-25 0 _',
    ]);
  });
});
