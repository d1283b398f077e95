import { describe, expect, it } from 'vitest';
import { parseMappings } from '../../src/files/columns/mapping.js';
import type { BadRow } from '../../src/files/report.js';
import { lines, read, readPeople, refusal } from './helpers.js';

const HISTORY = lines('id,period,state,action', 'B1,0,1,0');

describe('people', () => {
  it('keeps ids as text', async () => {
    const ids = ['007', '7', '1e3', '1000', '525e5427', 'NA', 'true'];
    expect((await readPeople(lines('id', ...ids))).ids).toEqual(ids);
    expect(await refusal(readPeople('id\n1.23457E+11\n'))).toMatch(
      /row 2, column "id": .*lost digits/,
    );
  });

  it('folds a repeated row, and refuses two that differ', async () => {
    const { ids, summary } = await readPeople(lines('id,age', 'B2,1', 'B1,2', 'B2,1.0'));
    expect(ids).toEqual(['B2', 'B1']);
    expect(summary.notes).toEqual(['Row 4: Skipped, as the same as an earlier row.']);
    const differing = readPeople(lines('id,a,b', 'B1,1,', 'B2,1,1', 'B1,,1'));
    expect(await refusal(differing)).toMatch(/row 4, column "id": "B1" is also in row 2/);
  });

  it('flags a shared phone, and does not merge its owners', async () => {
    const { people, summary } = await readPeople('id,phone\nB1,+12025550101\nB2,12025550101');
    expect(people.map(({ phone }) => phone)).toEqual(['+12025550101', '+12025550101']);
    expect(summary.warnings).toEqual([expect.stringMatching(/^Row 3: The phone is shared/)]);
  });

  it('reports a phone that lost digits, and keeps the opt-out beside it', async () => {
    const { people, summary } = await readPeople('id,phone,status\nB1,1.20256E+10,Opted out');
    expect(people[0]).toMatchObject({ phone: null, status: 'opted_out' });
    expect(summary.warnings[0]).toMatch(/^Row 2: "phone" .*lost digits/);
  });

  it('gives opaque ids to a file keyed by phone', async () => {
    const idOf = async (phone: string, idSecret: string) =>
      (await readPeople(`Mobile No.\n${phone}`, { idSecret })).ids[0];
    const id = await idOf('9876543210', 'a');
    expect(id).toMatch(/^P[0-9a-f]{16}$/);
    expect(await idOf('+91 98765 43210', 'a')).toBe(id);
    expect(await idOf('9876543210', 'b')).not.toBe(id);
  });

  it('never takes an unknown status for active', async () => {
    const words = ['ACTIVE', 'opted-out', 'Died', 'stillbirth', 'paused', 'inactive', '1', ''];
    const { people, summary } = await readPeople(
      lines('id,status', ...words.map((w, i) => `B${i},${w}`)),
    );
    expect(people.map(({ status }) => status)).toEqual([
      'active',
      'opted_out',
      'deceased',
      'bereaved',
      'unknown',
      'unknown',
      'unknown',
      null,
    ]);
    expect(summary.warnings[0]).toMatch(/^Rows 6, 7, 8: "status" is not a known status/);
  });

  it('lets a column of opt-outs overrule the status', async () => {
    const { people } = await readPeople('id,status,Opted out\nB1,active,yes\nB2,active,no');
    expect(people.map(({ status }) => status)).toEqual(['opted_out', 'active']);
  });

  it('gives details in the order of the cohort, with one spelling for each site', async () => {
    const beneficiaries = lines(
      'id,name,site,Trial Arm',
      'B3,Na,North,a',
      'B1,Cy,NORTH ,A',
      'B2,,North,a',
    );
    const { cohort, details } = await read({ beneficiaries, history: HISTORY });
    expect(details).toEqual({
      name: ['Cy', '', 'Na'],
      site: ['North', 'North', 'North'],
      trialArm: ['a', 'a', 'a'],
      auditFeatures: [],
    });
    expect(cohort.features).toMatchObject([{ name: 'site', levels: ['north'] }]);
  });

  it('says how dates are read among numbered periods', async () => {
    const { cohort, notes } = await read({
      beneficiaries: 'id,enrolled_on,ends_on\nB1,-2,2026-01-05',
      history: HISTORY,
    });
    expect(cohort.enrolled).toEqual(Float64Array.of(-2));
    expect(cohort.status).toEqual(['completed']);
    expect(notes).toContain('whoever ends before 2026-06-03 has finished');
  });
});

describe('doubtful dates and numbers', () => {
  const dates = (...cells: string[]) =>
    lines('id,enrolled_on', ...cells.map((c, i) => `B${i},${c}`));
  const APRIL_3 = { day: Date.UTC(2026, 3, 3) / 86_400_000 };

  it('asks, where every date could be either', async () => {
    const file = dates('03/04/2026', '05/06/2026');
    expect(await refusal(readPeople(file, { commandLine: true }))).toMatch(
      /row 2, column "enrolled_on": "03\/04\/2026" could be day-first or month-first.*--date-order/,
    );
    expect((await readPeople(file, { dateOrder: 'day-first' })).people[0].enrolledOn).toEqual(
      APRIL_3,
    );
  });

  it('is settled by one date, however far down', async () => {
    const { people, summary } = await readPeople(
      dates(...Array(5000).fill('04/03/2026'), '04/13/2026'),
    );
    expect(people).toHaveLength(5001);
    expect(people[0].enrolledOn).toEqual(APRIL_3);
    expect(summary.columns[1].type).toContain('month-first');
  });

  it('refuses a column that has both orders, or one that goes against the setting', async () => {
    const both = dates('13/04/2026', '03/04/2026', '04/13/2026');
    expect(await refusal(readPeople(both))).toMatch(/row 3.*compare rows 2 and 4/);
    expect(await refusal(readPeople(both, { dateOrder: 'day-first' }))).toMatch(
      /row 4.*not day-first/,
    );
  });

  it.each([
    ['id;x\nB1;1.234\nB2;12,5', ['1234', '12.5']],
    ['id;x\nB1;1,234\nB2;12,5', ['1.234', '12.5']],
    ['id;x\nB1;1,234\nB2;12.5', ['1234', '12.5']],
    ['id,x\nB1,1.234\nB2,987', ['1.234', '987']],
    ['id,x\nB1,"1,234"\nB2,"1,234,567"', ['1234', '1234567']],
  ])('reads %j by the rest of its column', async (file, values) => {
    expect((await readPeople(file)).features.x).toEqual(values);
  });

  it.each(['id;x\nB1;1.234\nB2;987', 'id,x\nB1,"1,234"\nB2,987'])('asks about %j', async (file) => {
    expect(await refusal(readPeople(file))).toMatch(/Set decimal to point or comma/);
    const decimal = file.includes(';') ? 'comma' : 'point';
    expect((await readPeople(file, { decimal })).features.x).toEqual(['1234', '987']);
  });
});

describe('bad rows', () => {
  const file = lines(
    'id,name,phone,enrolled_on,ends_on',
    'B1,Asha Rao,+12025550101,2026-01-05,',
    'B2,Bo Li,+12025550102,Asha,+12025550102',
    ',Cy Roy,+12025550103,2026-01-05,',
    'B4,Roy, Di,+12025550104,2026-01-05,x',
  );

  it('are collected by row and column, and the good ones kept', async () => {
    const bad: BadRow[] = [];
    const { ids, summary } = await readPeople(file, { onBadRow: (row) => bad.push(row) });
    expect(ids).toEqual(['B1']);
    expect(summary).toMatchObject({ rows: 1, badRows: 3, people: 1 });
    expect(bad.map(({ row, column }) => [row, column])).toEqual([
      [3, 'enrolled_on'],
      [3, 'ends_on'],
      [4, 'id'],
      [5, null],
    ]);
    expect(bad[0].cells[1]).toBe('Bo Li');
    expect(JSON.stringify([summary, bad.map(({ message }) => message)])).not.toMatch(
      /Asha|Roy|555/,
    );
  });

  it('show no name or phone when the header is missing', async () => {
    const headless = 'B1,Asha Rao,+12025550101\n';
    expect(await refusal(readPeople(headless))).not.toMatch(/Asha|555/);
    expect(await refusal(readPeople(headless, { commandLine: true }))).not.toMatch(/555/);
  });
});

describe('known systems', () => {
  it('mMitra: codes are categories', async () => {
    const { people, kinds } = await readPeople(
      lines(
        'user_id,registration_date,enroll_gest_age,age,language,education,phone_owner,call_slots,ChannelType,income_bracket,g,p,s,l',
        '101,2026-01-05,14,23,2,3,woman,4,community,1,1,0,0,0',
      ),
    );
    expect(people[0]).toMatchObject({ id: '101', enrolledOn: { day: 20458 } });
    expect(Object.keys(kinds).filter((name) => kinds[name] === 'number')).toEqual([
      'enroll_gest_age',
      'age',
      'g',
      'p',
      's',
      'l',
    ]);
    expect(Object.keys(kinds)).toHaveLength(12);
  });

  it.each<[string, string, object[], object]>([
    [
      'CommCare',
      lines(
        'number,caseid,name,patient_id,age,closed,closed_date,owner_name',
        '0,c1,Ann,x,---,False,---,w1',
        '1,c2,---,y,31,True,2026-01-05,w2',
      ),
      [
        { id: 'c1', phone: null, status: null, worker: 'w1' },
        { id: 'c2', name: null, status: 'completed' },
      ],
      { age: ['', '31'] },
    ],
    [
      'KoboToolbox',
      lines(
        'start;mother/name;mother/phone;mother/age;_id;_uuid;_status;_index',
        '2026-01-05T10:00:00+05:30;Ann;+12025550101;23;88;u1;submitted_via_web;1',
      ),
      [{ id: '88', name: 'Ann', phone: '+12025550101', status: null }],
      { mother_age: ['23'] },
    ],
    [
      'ODK Central',
      lines(
        'SubmissionDate,who-name,who-age,status,meta-instanceID,KEY,SubmitterID,SubmitterName,Status',
        '2026-01-05T10:00:00.000Z,Ann,23,moved,uuid:1,uuid:1,5,Bo,',
      ),
      [{ id: 'uuid:1', name: 'Ann', status: 'moved' }],
      { who_age: ['23'] },
    ],
    [
      'ODK Central',
      lines(
        '__id,label,age,Status,__createdAt,__version',
        'e1,Ann,23,opted_out,2026-01-05T10:00:00Z,1',
      ),
      [{ id: 'e1', status: 'opted_out' }],
      { age: ['23'] },
    ],
    [
      'RapidPro',
      lines(
        'Contact UUID,Name,Status,Created On,URN:Tel,URN:Whatsapp,Field:Age',
        ...['active', 'blocked', 'stopped', 'archived'].map(
          (s, i) => `u${i},Ann,${s},2026-01-05,+1202555010${i},1,2${i}`,
        ),
      ),
      [
        { id: 'u0', phone: '+12025550100', status: 'active' },
        { status: 'opted_out' },
        { status: 'opted_out' },
        { status: 'completed' },
      ],
      { age: ['20', '21', '22', '23'] },
    ],
    [
      '',
      lines(
        'Report generated at:,5-Mar-2026 10:00',
        'Registration Date,Patient Name,Patient Age,Patient Phone Number,Simple Patient ID',
        '5-Mar-2026,Ann,51,9876543210,s1',
      ),
      [{ id: 's1', name: 'Ann', phone: '9876543210', enrolledOn: { day: 20517 } }],
      { patient_age: ['51'] },
    ],
  ])('%s register %#', async (layout, file, people, features) => {
    const result = await readPeople(file);
    expect(result.people).toMatchObject(people);
    expect(result.features).toEqual(features);
    expect(result.summary.format).toContain(layout);
  });
});

describe('a mapping', () => {
  it('names columns, marks their kinds and explains their codes', async () => {
    const mappings = parseMappings(
      {
        beneficiaries: {
          columns: {
            'rch no': 'id',
            id: 'ignore',
            Stage: 'status',
            lang: 'category',
            caste: 'audit',
            age: 'ignore',
          },
          values: { Stage: { 1: 'active', 9: 'opted_out' } },
        },
      },
      'mapping.json',
    );
    const beneficiaries = lines(
      'id,RCH No.,Stage,lang,caste,age',
      '1,B2,9.0,1,x,20',
      '2,B1,1,2,y,30',
    );
    const { cohort, details } = await read({ beneficiaries, history: HISTORY }, { mappings });
    expect(cohort).toMatchObject({ ids: ['B1', 'B2'], status: ['active', 'opted_out'] });
    expect(cohort.features).toMatchObject([{ name: 'lang', kind: 'category', levels: ['1', '2'] }]);
    expect(details.auditFeatures).toMatchObject([{ name: 'caste', codes: Int32Array.of(1, 0) }]);
  });

  it('is refused if it names a column that the file lacks, unless to ignore it', async () => {
    const readWith = (role) =>
      readPeople('id,caste\nB1,x', { mapping: { columns: { cast: role } } });
    expect(await refusal(readWith('audit'))).toMatch(/names "cast", which is not a column/);
    expect((await readWith('ignore')).ids).toEqual(['B1']);
  });

  it.each([
    [[], /must be an object/],
    [{ people: {} }, /cannot have "people"/],
    [{ calls: { columns: { a: 'audit' } } }, /calls\.columns\.a must be one of id, phone/],
    [{ history: { columns: { a: 'id', b: 'id' } } }, /both a and b the id/],
    [{ history: { values: { a: { 1: 2 } } } }, /values\.a\.1 must be text/],
  ])('refuses %j', (json, message) => expect(() => parseMappings(json, 'm.json')).toThrow(message));
});
