import { DateTime } from 'luxon';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { unpackAttempts } from '../../src/service/history/attempts.js';
import { loadCohort } from '../../src/service/cohorts/load-cohort.js';
import { Database } from '../../src/service/platform/database/database.js';
import { Program } from '../../src/service/programs/program.entity.js';
import { read, refusal } from '../files/helpers.js';
import { onEachBackend } from '../service/support/backends.js';
import { csv, peopleFile } from '../service/support/files.js';
import { START, useService } from '../service/support/service.js';
import { runOn } from './support/command.js';

const log = (...rows: string[]) => csv('id,time,seconds', ...rows);
const beneficiaries = csv('id', 'B1', 'B2');
/** Early on Monday in Manila is Sunday in UTC, where B1's second week hides her miss in the first. */
const MANILA = log(
  'B1,2026-02-17T10:00:00+08:00,0',
  'B1,2026-02-23T07:00:00+08:00,60',
  'B2,2026-02-17T10:00:00+08:00,60',
  'B2,2026-02-24T10:00:00+08:00,0',
);
const TRUE_WEEKS = ['2026-02-16 0', '2026-02-23 1'];
const UTC_WEEKS = ['2026-02-16 1'];

describe('times with no zone set, on the command line', () => {
  const weeksOfB1 = ({ rows }) =>
    rows.filter((row) => row.startsWith('B1')).map((row) => row.slice(3, -2));

  it('are placed by their own offsets, unless a zone is given', async () => {
    expect(weeksOfB1(await read({ listening: MANILA }))).toEqual(TRUE_WEEKS);
    expect(weeksOfB1(await read({ listening: MANILA }, { timeZone: 'UTC' }))).toEqual(UTC_WEEKS);
    const { list } = runOn(
      { beneficiaries, listening: MANILA },
      'plan --planner least-engaged --budget 2',
    );
    expect(list).toMatchObject([
      { id: 'B2', state: '0' },
      { id: 'B1', state: '1' },
    ]);
  });

  it('follow a change to summer time, even during a message', async () => {
    const listening = csv(
      'id,start,end',
      'B1,2026-03-23T00:10:00+01:00,2026-03-23T00:10:05+01:00',
      'B1,2026-03-29T01:59:55+01:00,2026-03-29T03:00:05+02:00',
      'B1,2026-03-30T00:10:00+02:00,2026-03-30T00:11:00+02:00',
    );
    expect(weeksOfB1(await read({ listening }))).toEqual(['2026-03-23 0', '2026-03-30 1']);
  });

  it.each([
    ['two zones', { listening: `${MANILA}B1,2026-02-18T10:00:00+05:30,0\n` }],
    [
      'calls in UTC beside messages that are not',
      { listening: MANILA, calls: csv('id,time', 'B1,2026-02-18T10:00:00Z') },
    ],
    [
      'an epoch time near the end of a week',
      { listening: log(`B1,${Date.UTC(2026, 1, 22, 23) / 1000},60`) },
    ],
  ])('ask for the zone, given %s', async (_, files) => {
    expect(await refusal(read(files))).toContain('Set --time-zone');
    await read(files, { timeZone: 'Asia/Manila' });
  });
});

onEachBackend("a program's zone", (backend) => {
  const t = useService(backend);
  const { admin } = t;
  const setZone = (id: string, timeZone: string) => admin.patch(`/programs/${id}`, { timeZone });
  const weeksOfB1 = async (id: string) =>
    (await admin.get(`/programs/${id}/beneficiaries/B1/timeline`)).history.map(
      ({ period, state }) => `${period} ${state}`,
    );

  async function program(settings: object = {}, people = beneficiaries) {
    const id = await t.program(settings);
    await admin.import(id, 'beneficiaries', people);
    return id;
  }

  it('leaves a time to its own offset until it is set, and asks when logs disagree', async () => {
    const id = await program();
    await admin.import(id, 'listening', MANILA);
    expect(await weeksOfB1(id)).toEqual(TRUE_WEEKS);
    const calls = csv('id,time', 'B2,2026-02-18T10:00:00Z');
    await expect(admin.import(id, 'calls', calls)).rejects.toThrow("Set the program's timeZone");
    await setZone(id, 'Asia/Manila');
    await admin.import(id, 'calls', calls);
    expect(await weeksOfB1(id)).toEqual(TRUE_WEEKS);
  });

  it('places stored attempts afresh when it changes, and keeps none of someone erased', async () => {
    const id = await program({ timeZone: 'UTC' });
    await admin.import(id, 'listening', MANILA);
    expect(await weeksOfB1(id)).toEqual(UTC_WEEKS);
    await setZone(id, 'Asia/Manila');
    expect(await weeksOfB1(id)).toEqual(TRUE_WEEKS);
    expect(await admin.import(id, 'listening', MANILA)).toMatchObject({ status: 'repeated' });
    expect(await weeksOfB1(id)).toEqual(TRUE_WEEKS);

    await admin.delete(`/programs/${id}/beneficiaries/B2`);
    const [{ packed }] = await t.query('SELECT packed FROM attempt_block WHERE program_id = $1', [
      id,
    ]);
    expect(unpackAttempts(packed).attempts.map(({ place }) => place)).toEqual([0, 0]);
    await setZone(id, 'UTC');
    expect(await weeksOfB1(id)).toEqual(UTC_WEEKS);
  });

  it('lets a log whose attempts were not kept be replaced by importing it again', async () => {
    const id = await program({ timeZone: 'UTC' });
    const first = await admin.import(id, 'listening', MANILA);
    await t.query('DELETE FROM attempt_block WHERE program_id = $1', [id]);
    await t.query('UPDATE import SET placement = NULL WHERE program_id = $1', [id]);
    await setZone(id, 'Asia/Manila');
    expect((await admin.all(`/programs/${id}/alerts`))[0].message).toContain(
      'import each file again',
    );
    await admin.import(id, 'listening', MANILA);
    expect(await weeksOfB1(id)).toEqual(TRUE_WEEKS);
    expect((await admin.get(`/imports/${first.importId}`)).status).toBe('reverted');
  });

  it.each(['missing', 'not-engaged'])(
    'leaves what a program that began in it has, with silence as %s',
    async (silentWeeks) => {
      const random = new Random('zones', silentWeeks);
      const count = 1100;
      const row = (most: number) => {
        const time = DateTime.fromISO(START, { zone: 'utc' }).minus({
          minutes: random.integer(31 * 1440),
        });
        const text = random.integer(5) === 0 ? time.toFormat('yyyy-MM-dd HH:mm') : time.toISO();
        return `B${1 + random.integer(count)},${text},${random.integer(most)}`;
      };
      const files = [
        ['listening', log(...Array.from({ length: 4000 }, () => row(70)))],
        ['history', csv('id,period,state', 'B1,2026-02-16,1', 'B2,2026-02-16,0')],
        ['calls', csv('id,time,reached', ...Array.from({ length: 900 }, () => row(2)))],
      ];
      const [moved, begun] = [
        await program({ timeZone: 'Asia/Tokyo', silentWeeks }, peopleFile(count)),
        await program({ timeZone: 'America/Lima', silentWeeks }, peopleFile(count)),
      ];
      for (const id of [moved, begun])
        for (const [kind, file] of files) await admin.import(id, kind, file);
      const { db } = t.service.app.get(Database);
      const stored = async (id: string) => [
        (await loadCohort(db, await db.findOneByOrFail(Program, { id }))).cohort.history,
        await admin.all(`/programs/${id}/periods`),
      ];
      expect(await stored(moved)).not.toEqual(await stored(begun));
      await setZone(moved, 'America/Lima');
      await t.tick();
      expect(await stored(moved)).toEqual(await stored(begun));
    },
  );
});
