import { describe, expect, it } from 'vitest';
import { isoDate } from '../../src/files/cells/dates.js';
import { lines, NOW, read, readPeople, refusal } from './helpers.js';

const range = (count: number) => Array.from({ length: count }, (_, i) => i);
const register = (header: string, cellOf: (i: number) => string | number, count = 30) =>
  lines(`id,${header}`, ...range(count).map((i) => `B${i + 1},${cellOf(i)}`));
const history = (...rows: string[]) =>
  lines('id,period,state,action', ...rows.map((row) => `${row},0`));

describe('two candidates for one role', () => {
  it('are told apart by whose phones repeat', async () => {
    const file = register('Mobile,Contact No', (i) => `900009900${i % 2},90000100${10 + i}`, 6);
    const { people, summary } = await readPeople(file);
    expect(people[1].phone).toBe('9000010011');
    expect(summary.columns[2]).toMatchObject({
      role: 'phone',
      confidence: 'likely',
      reason: "the other's values repeat",
    });
  });

  it('are told apart by which ids match, in either file', async () => {
    const beneficiaries = lines('patient_id,client_id', '71,B1', '72,B2');
    expect((await read({ beneficiaries, history: history('B1,1,1') })).cohort.ids).toEqual([
      'B1',
      'B2',
    ]);
    const logged = lines('id,mother_id,period,state,action', '9,B2,1,1,0');
    expect((await read({ history: logged })).rows).toEqual(['B2 1 1 0']);
  });

  it('are a question otherwise, which a mapping answers', async () => {
    const file = register('Mobile,Telephone', (i) => `90000990${10 + i},90000100${10 + i}`, 6);
    expect(await refusal(readPeople(file))).toMatch(
      /Both "Mobile" \(column 2\) and "Telephone" \(column 3\) could be the phone/,
    );
    const { people } = await readPeople(file, { mapping: { columns: { Telephone: 'phone' } } });
    expect(people[0].phone).toBe('9000010010');
  });

  it('leave a question about phones a feature, with a phone beside it or not', async () => {
    expect(
      (await readPeople(register('own_phone', (i) => ['True', 'False'][i % 2]))).kinds,
    ).toEqual({ own_phone: 'number' });
    const beside = await readPeople(
      register("Mother's phone,Mobile", (i) => `${['own', 'shared'][i % 2]},90000100${10 + i}`),
    );
    expect([beside.people[0].phone, beside.kinds]).toEqual([
      '9000010010',
      { mother_s_phone: 'category' },
    ]);
  });

  it('take a date before a week of pregnancy', async () => {
    const file = lines('id,Week,Date,state,action', 'B1,31,2026-05-25,1,0', 'B2,12,2026-05-25,0,0');
    expect((await read({ history: file })).rows).toEqual([
      'B1 2026-05-25 1 0',
      'B2 2026-05-25 0 0',
    ]);
  });

  it("do not take a worker's group for the person's", async () => {
    const file = lines(
      'id,asha/name,asha/mobile,mother/name,mother/mobile',
      'B1,Worker,9000099000,Asha,9000010000',
    );
    expect((await readPeople(file)).people[0]).toMatchObject({ name: 'Asha', phone: '9000010000' });
  });

  it("read RapidPro's repeated and doubled columns", async () => {
    const file = lines(
      'Contact UUID,Name,Language,Status,URN:Tel,URN:Tel,Field:Language,Field:Status,Group:Week 3',
      'a,Asha,hin,active,+919000010000,+919000010001,Hindi,married,true',
      'b,Bina,eng,blocked,+919000010002,,Marathi,single,false',
    );
    const { people, kinds } = await readPeople(file);
    expect(people.map(({ phone, status }) => [phone, status])).toEqual([
      ['+919000010000', 'active'],
      ['+919000010002', 'opted_out'],
    ]);
    expect(Object.keys(kinds)).toEqual([
      'language',
      'field_language',
      'field_status',
      'group_week_3',
    ]);
    const whatsapp = await readPeople(lines('Contact UUID,URN:Whatsapp', 'a,919000010000'));
    expect(whatsapp.people[0].phone).toBe('+919000010000');
  });

  it("read Simple's statuses and site", async () => {
    const statuses = ['Active', 'Lost to follow-up', 'Transferred out', 'Died', ''];
    const file = lines(
      'Simple Patient ID,Patient Status,Assigned Facility Name,Preferred Facility Name',
      ...statuses.map((status, i) => `p${i},${status},East,West`),
    );
    const { people } = await readPeople(file);
    expect(people.map(({ status }) => status)).toEqual([
      'active',
      'active',
      'moved',
      'deceased',
      'completed',
    ]);
    expect(people[0].site).toBe('West');
  });
});

describe('what was asked for', () => {
  it('filters rows by a mapping', async () => {
    const file = lines('id,Project,Entry', 'B1,Mitra,real', 'B2,other,real', 'B3,MITRA ,Training');
    const mapping = { only: { project: ['mitra'] }, except: { Entry: ['training'] } };
    const { ids, summary } = await readPeople(file, { mapping });
    expect(ids).toEqual(['B1']);
    expect(summary.notes).toContain('Row 3: Skipped, as the mapping filters by "Project".');
    expect(await refusal(readPeople(file, { mapping: { only: { Entry: ['none'] } } }))).toMatch(
      /no row that the mapping lets through/,
    );
    expect(await refusal(readPeople(file, { mapping: { only: { Site: ['a'] } } }))).toMatch(
      /names "Site", which is not a column/,
    );
  });

  it('is refused if no file has the sheet', async () => {
    expect(await refusal(read({ history: history('B1,1,1') }, { sheet: 'May' }))).toMatch(
      /None of the files has a sheet "May"/,
    );
    expect(await refusal(readPeople(lines('id', 'B1'), { sheet: 'May' }))).toMatch(
      /is not a workbook/,
    );
  });
});

describe('a feature', () => {
  it.each<[string, (i: number) => string | number, string]>([
    ['RCH', (i) => `9903026042119487${10 + i}`, 'identity numbers'],
    ['Card', (i) => `${2 + (i % 7)}.21124E+11`, 'identity numbers'],
    ['Folio', (i) => 4_100_003 + 977 * i, 'identity numbers'],
    ['household_id', (i) => 500 + 3 * i, 'may identify people'],
    ['k', (i) => i + 1, 'numbers the rows'],
    ['y', (i) => (19.0712 + i / 997).toFixed(6), 'locates people'],
    ['home', (i) => `19.0${700 + i} 72.8${700 + i} 0 5`, 'locates people'],
    ['Birth date', (i) => 33_000 + 101 * i, 'holds dates'],
    ['q4', (i) => 20260101 + (i % 9), 'holds dates'],
    ['Expected', (i) => `${['Jan', 'Feb'][i % 2]}-27`, 'holds dates'],
    ['q9', (i) => (i < 3 ? 'her brother Ravi must not be told' : ''), 'free text'],
    ['Escort', (i) => ['Ravi Test', 'Yami Sample', 'Vani Sample'][i] ?? '', 'identifies people'],
  ])('is not made of %s', async (header, cellOf, reason) => {
    const { kinds, summary } = await readPeople(register(header, cellOf));
    expect(kinds).toEqual({});
    expect(summary.columns[1].reason).toContain(reason);
  });

  it.each<[string, (i: number) => string | number, string]>([
    ['income', (i) => 40_000 + 250 * i, 'number'],
    ['bmi', (i) => (18 + i / 2.7).toFixed(6), 'number'],
    ['age', (i) => 18 + i, 'number'],
    ['village_id', (i) => 1 + (i % 3), 'category'],
    ['network', (i) => `${2 + (i % 3)}G`, 'category'],
    ['schooling', (i) => ['finished the tenth year of school', 'none'][i % 2], 'category'],
  ])('is still made of %s', async (header, cellOf, kind) => {
    expect((await readPeople(register(header, cellOf))).kinds).toEqual({ [header]: kind });
  });

  it('loses its unit, and its codes for no answer', async () => {
    const cells = [
      '18 yrs,999,REFUSED',
      '19 Years,50.5,6000',
      "20,48,Don't know",
      '21y,61,999',
      '22 yrs,-99,7000',
      '23 yrs,52,9000',
    ];
    const { features, summary } = await readPeople(
      register('age,weight,income', (i) => cells[i], 6),
    );
    expect(features).toEqual({
      age: ['18', '19', '20', '21', '22', '23'],
      weight: ['', '50.5', '48', '61', '', '52'],
      income: ['', '6000', '', '999', '7000', '9000'],
    });
    expect(summary.warnings).toEqual([
      expect.stringMatching(/^Row 2: "weight" is 999/),
      expect.stringMatching(/^Row 6: "weight" is -99/),
    ]);
  });

  it('is made of a date only where a mapping says so', async () => {
    const file = lines(
      'id,enrolled_on,DOB,LMP',
      'B1,2026-03-02,1988-03-03,2026-01-05',
      'B2,,2000-06-03,2026-05-19',
    );
    expect((await readPeople(file)).features).toEqual({});
    const mapping = { columns: { DOB: 'age', LMP: 'weeks_since' } };
    expect((await readPeople(file, { mapping, now: NOW })).features).toEqual({
      dob: ['37', '26'],
      lmp: ['8', '2'],
    });
  });

  it('is a question if two have one name, which two columns of notes are not', async () => {
    expect(await refusal(readPeople(lines('id,Age,age', 'B1,20,21')))).toMatch(
      /Columns 2 and 3 mean the same/,
    );
    expect((await readPeople(lines('id,Notes,Notes', 'B1,well,busy'))).ids).toEqual(['B1']);
  });

  it('is not made of rows of labels, and names are joined', async () => {
    const file = lines(
      'id,First name,Surname,age',
      '##Person ID,Text,Text,Number',
      'B1,Asha,Test,20',
    );
    const { people, kinds } = await readPeople(file);
    expect([people.map(({ name }) => name), kinds]).toEqual([['Asha Test'], { age: 'number' }]);
  });
});

describe('a stray row', () => {
  const sound = range(6).map((i) => `B${1 + (i % 2)},${1 + (i >> 1)},${i % 2}`);

  it('does not add states', async () => {
    const file = history(...sound, 'B1,4,7');
    expect(await refusal(read({ history: file }))).toMatch(
      /row 8, column "state": The state stands apart from the others, which go up to 1/,
    );
    expect((await read({ history: file }, { asWritten: true })).cohort.stateCount).toBe(8);
    expect((await read({ history: history(...sound, 'B1,4,2') })).cohort.stateCount).toBe(3);
  });

  it('does not move the latest period, though a break that everyone returns from does', async () => {
    expect(await refusal(read({ history: history(...sound, 'B1,99,1') }))).toMatch(
      /row 8, column "period": Few rows are for 99/,
    );
    const beneficiaries = lines('id', 'B1', 'B2', 'B3');
    expect(
      (await read({ beneficiaries, history: history(...sound, 'B1,20,1', 'B2,20,1', 'B3,20,0') }))
        .rows,
    ).toContain('B3 20 0 0');
  });

  it('is found in a log too', async () => {
    const rows = [
      'B1,2026-01-05',
      'B2,2026-01-05',
      'B1,2026-01-12',
      'B2,2026-01-12',
      'B1,2026-05-01',
    ];
    const listening = lines('id,date,seconds', ...rows.map((row) => `${row},40`));
    expect(await refusal(read({ listening }))).toMatch(
      /row 6, column "date": Few rows are for 2026-04-27/,
    );
  });
});

describe('other calendars', () => {
  const periodsOf = async (file: string, settings = {}) =>
    (await read({ history: file }, settings)).rows.map((row) => row.split(' ')[1]);

  it('join a year to its week', async () => {
    const file = lines('id,Year,Week No,state,action', 'B1,2026,1,0,0', 'B1,2025,52,1,0');
    expect(await periodsOf(file)).toEqual(['2025-12-22', '2025-12-29']);
  });

  it('ask about a week that carries the calendar year', async () => {
    const file = history('B1,2025-W51,1', 'B1,2025-W52,1', 'B1,2025-W01,1', 'B1,2026-W02,1');
    expect(await refusal(read({ history: file }))).toMatch(
      /that of 2024-12-30, which is a year away/,
    );
  });

  it('ask which weeks are meant where the numberings differ, unless the header says', async () => {
    const sunday = { weekStart: 7 };
    const file = history('B1,2026-W10,1');
    expect(await refusal(read({ history: file }, sunday))).toMatch(
      /Set --week-numbers to iso or epidemiological/,
    );
    // The CDC's week 1 of 2026 ends on 10 January.
    expect(await periodsOf(file, { ...sunday, weekNumbers: 'epidemiological' })).toEqual([
      '2026-03-08',
    ]);
    expect(await periodsOf(file.replace('period', 'Epi Week'), sunday)).toEqual(['2026-03-08']);
    expect(await periodsOf(file, { ...sunday, weekNumbers: 'iso' })).toEqual(['2026-03-01']);
    expect(await periodsOf(history('B1,2025-W10,1'), sunday)).toEqual(['2025-03-02']);
  });

  // Each is the first day of a new year, as that country's holidays give it.
  it.each([
    ['bikram-sambat', '2083-01-01', '2026-04-14'],
    ['ethiopian', '2019-01-01', '2026-09-11'],
    ['ethiopian', '2018-13-05', '2026-09-10'],
  ])('read %s %s as %s', async (calendar, written, day) => {
    const { people } = await readPeople(lines('id,ends_on', `B1,${written}`), {
      calendar,
      now: NOW,
    });
    expect(isoDate(people[0].endsOn.day)).toBe(day);
  });

  it.each([
    ['2083-01-01', 'bikram-sambat'],
    ['2019-01-01', 'ethiopian'],
  ])('ask about an end on %s', async (written, calendar) => {
    const files = {
      beneficiaries: lines('id,ends_on', `B1,${written}`, 'B2,2099-12-31'),
      history: history('B1,2026-05-25,1'),
    };
    expect(await refusal(read(files))).toContain(`Set --calendar to ${calendar}, or to gregorian`);
    expect((await read(files, { calendar: 'gregorian' })).cohort.ids).toHaveLength(2);
  });

  it('ask about a history that ends when the Ethiopian present does, but not about an old study', async () => {
    expect(await refusal(read({ history: history('B1,2018-09-17,1') }))).toContain(
      'Set --calendar to ethiopian',
    );
    const old = {
      beneficiaries: lines('id,ends_on', 'B1,2019-10-01'),
      history: history('B1,2019-09-02,1'),
    };
    expect((await read(old)).rows).toHaveLength(1);
  });

  it('take an id in any digits for one person', async () => {
    expect(await refusal(readPeople(lines('id,status', '102,active', '१०२,opted_out')))).toMatch(
      /is also in row 2/,
    );
    expect((await readPeople(lines('id,status', '102,active', '১০২,active'))).ids).toEqual(['102']);
  });
});
