import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { plan } from '../../src/engine/workflows/plan.js';
import { lines, read, readPeople } from './helpers.js';

const historyOf = (ids: string[]) =>
  lines('id,period,state,action', ...ids.map((id) => `${id},2026-05-25,0,0`));

/** A register with one further column, and each person's status once it has been read. */
async function withColumn(header: string, cells: string[], mapping?: object) {
  const ids = cells.map((_, i) => `B${i + 1}`);
  const beneficiaries = lines(`id,${header}`, ...cells.map((cell, i) => `${ids[i]},${cell}`));
  const result = await read(
    { beneficiaries, history: historyOf(ids) },
    { mappings: { beneficiaries: mapping } },
  );
  return { ...result, statuses: result.cohort.status ?? ids.map(() => 'active') };
}

describe('doubt about a stop', () => {
  it.each([
    ['DateOfDeath', '', '03/04/2026'],
    ['DATEOFDEATH', '', '46100'],
    ['Date de décès', '', '2026-04-03'],
    ['मृत्यु की तारीख', '', '2026-04-03'],
    ['Tarehe ya mazishi', '', '2026-04-03'],
    ['decaesed', 'no', 'yes'],
    ['is_dead', '0', '1'],
    ['dnd_optout_status', '0', '3'],
    ['Unsubscribe reason', '', 'too many calls'],
    ['stopped_on', '2027-01-01', '2026-04-03'],
    ['moved', '0', '1'],
    ['__deletedAt', '', '2026-04-03T10:00:00Z'],
    ['Consent to calls', 'Yes', 'No'],
    ['Baby alive?', 'Y', 'N'],
    ['Mother Status', 'Alive', 'Expired'],
    ['col7', 'Alive', 'kwisha'],
    ['Case stage', 'Active', 'ZZ9'],
    ['Pregnancy outcome', 'Ongoing', 'Loss'],
    ['Group:Opted Out', 'false', 'true'],
    ['Remarks', 'husband died last year', '"Spoke to her sister, she passed away in May"'],
    ['Occupation', 'farmer', 'Miscarraige'],
    ['name', 'Mort Ripon', 'Bina Test (deceased)'],
    ['deceased', 'no', 'maybe'],
    ['Vital status', 'A', 'D'],
    ['Estado', 'Activa', 'Baja'],
    ['Consent', 'Given', 'Not given'],
    ['Groups', '"Mothers, Hindi"', '"Mothers, Stopped"'],
    ['Comments', 'do not call before ten', 'no longer wants the messages'],
    ['Death reported by husband', 'no', 'yes'],
  ])('holds by "%s" not %j but %j', async (header, harmless, marked) => {
    const { statuses, warnings, summaries } = await withColumn(header, [
      harmless,
      marked,
      harmless,
    ]);
    expect(statuses).toEqual(['active', 'held', 'active']);
    expect(warnings).toContain(`Row 3: 1 person is held off lists, as "${header}" suggests`);
    expect(summaries[0].columns[1].confidence).toBe('doubtful');
  });

  it.each([
    ['Stop name', 'Temple Road', 'Market'],
    ['Stop', 'Temple Road', 'Market'],
    ['Weight loss', 'yes', 'no'],
    ['Blood loss (ml)', '300', '0'],
    ['Previous miscarriage', 'yes', 'no'],
    ['No. of abortions', '1', '0'],
    ['Husband deceased', 'yes', 'no'],
    ['Marital status', 'married', 'husband dead'],
    ['HIV status', 'negative', 'refused'],
    ['Education', 'completed', 'dropped out'],
    ['Family planning', 'withdrawal', 'IUD'],
    ['Physical activity', 'active', 'inactive'],
    ['Appetite', 'decreased', 'normal'],
    ['Photo consent', 'no', 'yes'],
    ['Ultrasound', '2026-04-03', ''],
    ['Diet', 'mixed', 'avoided meat'],
    ['name', 'Mrityunjay Devi', 'Amrit Kaur'],
    ['Notes', 'phone dead; try the evening', 'no miscarriage'],
  ])('is not raised by "%s" of %j and %j', async (header, ...cells) => {
    const { statuses, warnings } = await withColumn(header, cells);
    expect([statuses, warnings]).toEqual([['active', 'active'], '']);
  });

  it('counts dead children beside Gravida and Living, and otherwise only holds', async () => {
    const counted = await withColumn('Gravida,Living,Dead', ['2,1,0', '3,1,1']);
    expect(counted.statuses).toEqual(['active', 'active']);
    expect(counted.cohort.features.map(({ name }) => name)).toContain('dead');
    expect((await withColumn('Dead', ['0', '1'])).statuses).toEqual(['active', 'held']);
  });

  it('is raised by a heading above the header, but not by a title', async () => {
    const warningsUnder = async (top: string) =>
      (await readPeople(lines(top, 'id,Date', 'B1,', 'B2,2026-04-03'))).summary.warnings;
    expect(await warningsUnder('Mother,Death')).toEqual([
      expect.stringMatching(/^Row 4: 1 person is held/),
    ]);
    expect(await warningsUnder(',Births and deaths')).toEqual([]);
  });

  it('stops nobody for good by a column whose 1 may mean no', async () => {
    expect((await withColumn('opted_out', ['1', '2'])).statuses).toEqual(['held', 'held']);
    expect((await withColumn('opted_out', ['1', '0'])).statuses).toEqual(['opted_out', 'active']);
  });

  it.each([
    ['Died on', ['', '2026-04-03'], 'deceased'],
    ['Birth outcome', ['Live', 'Still'], 'bereaved'],
    ['voided', ['false', 'true'], 'completed'],
    ['consent', ['yes', 'no'], 'opted_out'],
  ])(
    'about "%s" is settled by the mapping that its warning names',
    async (header, cells, status) => {
      const { warnings } = await withColumn(header, cells);
      const mapping = JSON.parse(/\{.*\}/.exec(warnings)![0]);
      expect(await withColumn(header, cells, mapping)).toMatchObject({
        statuses: ['active', status],
        warnings: '',
      });
      const lifted = await withColumn(header, cells, { columns: { [header]: 'ignore' } });
      expect(lifted).toMatchObject({ statuses: ['active', 'active'], warnings: '' });
    },
  );

  it('outlasts a mapping that only calls the column a feature', async () => {
    const { statuses } = await withColumn('voided', ['0', '1'], { columns: { voided: 'feature' } });
    expect(statuses).toEqual(['active', 'held']);
  });

  it('holds a second record of someone who stopped, but not her sister', async () => {
    const people = [
      'Test  ASHA,09000010000,active',
      'Asha Test,+919000010000,opted_out',
      'Usha Test,+919000010000,active',
      'Asha Test,+919000010001,active',
    ];
    const { statuses } = await withColumn('name,phone,status', people);
    expect(statuses).toEqual(['held', 'opted_out', 'active', 'active']);
    const released = await withColumn('name,phone,status', people, { released: ['B1'] });
    expect(released.statuses[0]).toBe('active');
  });

  it("is raised by a history's and a call log's words too", async () => {
    const { cohort } = await read({
      beneficiaries: lines('id', 'B1', 'B2', 'B3'),
      history: lines('id,period,state,status', 'B1,2026-05-25,0,Died', 'B3,2026-05-25,0,completed'),
      calls: lines(
        'id,date,outcome,notes',
        'B2,2026-05-26,answered,asked us not to call',
        'B3,2026-05-26,answered,fine',
      ),
    });
    expect(cohort.status).toEqual(['held', 'held', 'active']);
  });

  it('is not lost with a bad row', async () => {
    const file = lines(
      'id,status,ends_on',
      'B1,opted out,soon',
      'B2,active,',
      'B2,deceased,',
      'B3,Test, B,died,',
      'B4,active,soon',
    );
    const { summary } = await readPeople(file, { onBadRow: () => undefined });
    expect(summary.warnings[0]).toMatch(/^Rows 2, 4, 5: 3 people are held off lists, as a bad row/);
  });

  it('is named as the cause of an empty list', async () => {
    const { cohort } = await withColumn('deleted', ['1', '1']);
    expect(plan(cohort, undefined, { budget: 1, planner: 'least-engaged' }).warnings[0]).toMatch(
      /^Nobody is eligible: 2 of 2 people are not active, most of them held/,
    );
  });
});

describe('a register whose columns are renamed, reordered and respelt', () => {
  const DATE = ['', '2026-04-03'];
  const YES_NO = [
    ['no', 'yes'],
    ['0', '1'],
    ['FALSE', 'TRUE'],
    ['', 'x'],
    ['', 'Y'],
  ];
  /** Names for a column that stops people, and its cell for the others and for them. */
  const STOP_COLUMNS = [
    {
      names: [
        'date of death',
        'death date',
        'died on',
        'deceased at',
        'opt out time',
        'unsubscribed on',
        'withdrawn on',
        'miscarriage date',
      ],
      cells: [DATE, ['', '3 Apr 2026']],
    },
    {
      names: [
        'deceased',
        'is dead',
        'opted out',
        'has opted out',
        'do not call',
        'stillbirth',
        'voided',
        'record deleted',
        'blocked',
      ],
      cells: YES_NO,
    },
    {
      names: ['consent', 'is alive', 'opt in', 'ok to call', 'is active'],
      cells: [
        ['yes', 'no'],
        ['1', '0'],
        ['true', 'false'],
      ],
    },
    {
      names: ['status', 'current status', 'stage', 'outcome', 'remarks', 'field 12', 'hali'],
      cells: [
        ['active', 'deceased'],
        ['Enrolled', 'Opted-Out'],
        ['', 'STILL BIRTH'],
        ['ok', 'mother died'],
      ],
    },
  ];
  const capital = (word: string) => word[0].toUpperCase() + word.slice(1);
  const SPELLINGS = [
    (words: string[]) => words.join('_'),
    (words: string[]) => words.join('-').toUpperCase(),
    (words: string[]) => words.map(capital).join(''),
    (words: string[]) => ` ${words.map(capital).join('  ')}? `,
    (words: string[]) => `woman/${words.join('_')}`,
    (words: string[]) => `properties.${words.join('.')}`,
    (words: string[]) => `Field:${words.join(' ')}`,
  ];
  const stopColumn = fc.constantFrom(...STOP_COLUMNS).chain(({ names, cells }) =>
    fc.record({
      name: fc.constantFrom(...names),
      cells: fc.constantFrom(...cells),
      spell: fc.constantFrom(...SPELLINGS),
      marked: fc.array(fc.boolean(), { minLength: 8, maxLength: 8 }),
    }),
  );
  const ids = Array.from({ length: 8 }, (_, i) => `B${i + 1}`);

  it('never has a stopped person listed, nor anyone else left off', async () => {
    const property = fc.asyncProperty(
      fc.uniqueArray(stopColumn, { minLength: 1, maxLength: 3, selector: ({ name }) => name }),
      fc.constantFrom('id', 'Beneficiary ID', 'PATIENT_ID'),
      fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6], { minLength: 7 }),
      async (stops, idHeader, order) => {
        const columns = [
          [idHeader, ...ids],
          ['Name', ...ids.map((id) => `Mother ${id}`)],
          ['Mobile No', ...ids.map((_, i) => `+91900001000${i}`)],
          ['Age', ...ids.map((_, i) => 20 + 2 * i)],
          ...stops.map(({ name, cells, spell, marked }) => [
            spell(name.split(' ')),
            ...marked.map((is) => cells[Number(is)]),
          ]),
        ];
        const shuffled = order.flatMap((position) =>
          position < columns.length ? [columns[position]] : [],
        );
        const beneficiaries = lines(
          ...columns[0].map((_, row) => shuffled.map((column) => column[row]).join(',')),
        );
        const { cohort } = await read({ beneficiaries, history: historyOf(ids) });
        const listed = plan(cohort, undefined, { budget: 8, planner: 'least-engaged' }).entries.map(
          ({ id }) => id,
        );
        const callable = ids.filter((_, i) => stops.every(({ marked }) => !marked[i]));
        const isStrict = stops.some(({ name, cells }) => name === 'status' && cells[0] === 'ok');
        // A status that is not known keeps a person off lists as well.
        if (isStrict) expect(callable).toEqual(expect.arrayContaining(listed));
        else expect(listed.sort()).toEqual(callable);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });
});
