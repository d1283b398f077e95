import { describe, expect, it } from 'vitest';
import { bufferSource } from '../../src/files/source.js';
import { gridsOf } from '../../src/files/tables/grids.js';
import { read, readPeople, refusal } from './helpers.js';
import { madeWorkbook } from './made-workbook.js';
import type { Cell, MadeSheet } from './made-workbook.js';

const [SHORT_DATE, HOURS_AND_MINUTES, WITH_SECONDS, ELAPSED, OWN] = [14, 20, 21, 46, 164];

function date(iso: string, format = SHORT_DATE) {
  return { value: (Date.parse(iso) - Date.UTC(1899, 11, 30)) / 86_400_000, format };
}

function clock(seconds: number, format: number) {
  return { value: seconds / 86_400, format };
}

/** The first sheet as the readers get it, with commas between its cells. */
async function shown(file: Buffer) {
  const [{ head, warnings = [] }] = await gridsOf(bufferSource('book.xlsx', file), {});
  return { rows: head.cells.map((cells) => cells.join(',')), warnings };
}

/** A register with one column beside its ids. */
function column(header: string, cells: readonly Cell[]): MadeSheet {
  return { rows: [['id', header], ...cells.map((cell, at) => [`B${at + 1}`, cell])] };
}

async function textOf(cell: Cell, options?: Parameters<typeof madeWorkbook>[1]) {
  const { rows } = await shown(madeWorkbook([column('x', [cell])], options));
  return rows[1].slice('B1,'.length);
}

describe('dates in a workbook', () => {
  it.each([
    ['true', '2027-06-01'],
    ['1', '2027-06-01'],
    ['false', '2023-05-31'],
    ['0', '2023-05-31'],
  ])('counts days as date1904="%s" says', async (date1904, text) => {
    expect(await textOf({ value: 45_077, format: SHORT_DATE }, { date1904 })).toBe(text);
  });

  it.each([14, 15, 17, 22, 27, 31, 34, 36, 50, 55, 58, 71, 72, 81])(
    'knows the built-in format %i for a date',
    async (format) => {
      expect(await textOf(date('2026-03-25', format))).toBe('2026-03-25');
    },
  );

  it.each([
    [59, 'd mmm yyyy'],
    [3, 'DD/MM/YYYY'],
    [OWN, '[$-4009]dd\\-mm\\-yyyy;@'],
    [OWN, '[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy'],
    [OWN, 'yyyy"年"m"月"d"日"'],
    [OWN, '[=0]"";dd/mm/yyyy'],
  ])("takes a workbook's own format %i, %s, for a date", async (id, code) => {
    expect(await textOf(date('2026-03-25', id), { formats: { [id]: code } })).toBe('2026-03-25');
  });

  it.each([
    [OWN, '0 "days"'],
    [OWN, '[Red]0.0'],
    [SHORT_DATE, '0.00'],
  ])('leaves a number in format %i, %s, a number', async (format, code) => {
    expect(await textOf({ value: 40, format }, { formats: { [format]: code } })).toBe('40');
  });

  it('reads a date that is stored as ISO text', async () => {
    expect(await textOf({ type: 'd', xml: '<v>2026-03-25T14:30:00Z</v>' })).toBe(
      '2026-03-25 14:30:00',
    );
  });
});

describe('dates whose day and month were swapped', () => {
  const mended = async (...cells: Cell[]) => {
    const { rows, warnings } = await shown(madeWorkbook([column('ends_on', cells)]));
    return { dates: rows.slice(1).map((row) => row.split(',')[1]), warnings };
  };

  it('swaps them back, and warns by the name of the column', async () => {
    const file = madeWorkbook([column('Enrolled on', ['25/03/2026', date('2026-02-04')])]);
    const { people, summary } = await readPeople(file);
    expect(people[1].enrolledOn).toEqual({ day: Date.UTC(2026, 3, 2) / 86_400_000 });
    expect(summary.warnings.join('\n')).toMatch(/"Enrolled on" has dates .* swapped back/);
  });

  it('keeps the time of day, and mends month-first dates too', async () => {
    const { dates } = await mended('3/25/2026 9:00', date('2026-02-04T14:30Z', 22));
    expect(dates[1]).toBe('2026-04-02 14:30:00');
  });

  it('mends the weeks along the header of a wide history', async () => {
    const rows = [
      ['id', '23/02/2026', date('2026-02-03'), date('2026-09-03')],
      ['B1', 1, 0, 1],
    ];
    const result = await read({ history: madeWorkbook([{ rows }]) });
    expect(result.rows.map((row) => row.slice(0, 15))).toEqual([
      'B1 2026-02-23 1',
      'B1 2026-03-02 0',
      'B1 2026-03-09 1',
    ]);
    expect(result.warnings).toMatch(/is in a header that has dates .* swapped back/);
  });

  it.each<[string, Cell[]]>([
    ['no date was left as text', [date('2026-03-05')]],
    ['a real date is past the 12th', ['25/03/2026', date('2026-03-20')]],
    ['a date that could have been swapped is still text', ['25/03/2026', '05/03/2026']],
  ])('leaves them alone where %s', async (_, others) => {
    const { dates, warnings } = await mended(date('2026-02-04'), ...others);
    expect([dates[0], warnings]).toEqual(['2026-02-04', []]);
  });

  it('asks where one typed date stands among many that fit as they are', async () => {
    const real = ['01', '02', '03', '04', '05', '07'].map((day) => `2026-06-${day}`);
    const { dates, warnings } = await mended(...real.map((iso) => date(iso)), '14/06/2026');
    expect(dates.slice(0, -1)).toEqual(real);
    expect(warnings).toEqual([
      { position: 1, text: expect.stringContaining('may have swapped'), needsAnswer: true },
    ]);
  });
});

describe('times with no date', () => {
  const states = async (date1904: string, ...lengths: Cell[]) => {
    const log = lengths.map((length, at) => [`B${at + 1}`, '2026-03-02', length]);
    const listening = madeWorkbook([{ rows: [['id', 'time', 'duration'], ...log] }], { date1904 });
    return (await read({ listening })).rows.map((row) => row.split(' ')[2]);
  };

  it.each(['false', 'true'])('reads a typed 0:05 as seconds, if date1904=%s', async (flag) => {
    const typed = [clock(5 * 60, HOURS_AND_MINUTES), clock(85 * 60, HOURS_AND_MINUTES)];
    expect(await states(flag, ...typed)).toEqual(['0', '1']);
  });

  it('reads true lengths where seconds are shown, or stored', async () => {
    expect(await states('0', clock(5, WITH_SECONDS), clock(300, WITH_SECONDS))).toEqual(['0', '1']);
    const hidden = [clock(300, HOURS_AND_MINUTES), clock(5, HOURS_AND_MINUTES)];
    expect(await states('0', ...hidden)).toEqual(['1', '0']);
  });

  it('takes off the seconds that Excel adds to a typed 25:10', async () => {
    const typed = [clock(300, HOURS_AND_MINUTES), clock(25 * 3600 + 600, ELAPSED)];
    const { rows } = await shown(madeWorkbook([column('duration', typed)]));
    expect(rows.slice(1)).toEqual(['B1,0:05', 'B2,25:10']);
  });

  it('joins a time of day to the date beside it', async () => {
    const rows = [
      ['id', 'date', 'time', 'seconds'],
      ['B1', date('2026-03-08'), clock(23 * 3600, HOURS_AND_MINUTES), 40],
    ];
    const result = await read({ listening: madeWorkbook([{ rows }]) }, { timeZone: 'UTC' });
    expect(result.rows).toEqual(['B1 2026-03-02 1 _']);
  });
});

describe('merged cells', () => {
  const spread = async (lines: string[], ...merged: string[]) =>
    shown(madeWorkbook([{ rows: lines.map((line) => line.split(',')), merged }]));

  it('gives a value to every person whom it covers', async () => {
    const lines = ['id,status', 'B1,active', 'B2,opted out', 'B3,', 'B4,'];
    expect((await spread(lines, 'B3:B4')).rows.slice(2)).toEqual([
      'B2,opted out',
      'B3,opted out',
      'B4,',
    ]);
  });

  it('gives it to every column that it covers', async () => {
    const lines = ['id,visit,remark,status', 'B1,died,,', 'B2,,,', 'B3,2,,active'];
    expect((await spread(lines, 'B2:D3')).rows.slice(1)).toEqual([
      'B1,died,died,died',
      'B2,died,died,died',
      'B3,2,,active',
    ]);
  });

  it('makes no second person of a tall row, and no second column of a wide one', async () => {
    const lines = ['id,name,,age', 'B1,Ann,,23', ',,,', 'B2,Bo,,31'];
    const { rows } = await spread(lines, 'B1:C1', 'A2:A3', 'B2:C3', 'D2:D3', 'B4:C4');
    expect(rows).toEqual(lines);
  });

  it('finds the header under a title and group headings', async () => {
    const lines = ['Mothers,,,', 'id,Details,,status', ',name,age,', 'B1,Ann,23,active'];
    const { rows, warnings } = await spread(lines, 'A1:D1', 'A2:A3', 'B2:C2', 'D2:D3');
    expect(rows).toEqual(['Mothers,,,', ',Details,,', 'id,name,age,status', lines[3]]);
    expect(warnings).toEqual([]);
  });

  it('takes no caption for a person, and says so', async () => {
    const rows = [['id', 'name', 'age'], ['Hill villages'], ['B1', 'Ann', 23]];
    const { ids, summary } = await readPeople(madeWorkbook([{ rows, merged: ['A2:C2'] }]));
    expect(ids).toEqual(['B1']);
    expect(summary.warnings.join('\n')).toMatch(/"id" has rows that are merged across the table/);
  });

  it('stops a range at the edge of the table', async () => {
    const { rows } = await spread(['id,status', 'B1,moved', 'B2,'], 'B2:XFD1048576');
    expect(rows).toEqual(['id,status', 'B1,moved', 'B2,moved']);
  });
});

describe('the sheet that is read', () => {
  const sheet = (name: string, id: string, state?: MadeSheet['state']): MadeSheet => ({
    name,
    state,
    rows: [['id'], [id]],
  });
  const idsIn = async (sheets: MadeSheet[], settings = {}) =>
    (await readPeople(madeWorkbook(sheets), settings)).ids;
  const [november, december] = [sheet('November', 'N1'), sheet('December', 'D1')];

  it('is never a chart', async () => {
    expect(await idsIn([{ name: 'Chart' }, december])).toEqual(['D1']);
  });

  it.each(['hidden', 'veryHidden'] as const)('is %s only if asked for by name', async (state) => {
    const old = sheet('Beneficiaries', 'X1', state);
    expect(await idsIn([old, december])).toEqual(['D1']);
    expect(await idsIn([old, december], { sheet: 'Beneficiaries' })).toEqual(['X1']);
    expect(await refusal(idsIn([old, { rows: [['age'], [23]] }]))).toContain('no "id" column');
    expect(await refusal(idsIn([old, { rows: [] }]))).toContain('hidden sheets: "Beneficiaries"');
  });

  it('is the one asked for, even if another fits better', async () => {
    expect(await idsIn([november, december], { sheet: 'december' })).toEqual(['D1']);
    const unfit = { name: 'December', rows: [['age'], [23]] };
    expect(await refusal(idsIn([november, unfit], { sheet: 'December' }))).toContain(
      'no "id" column',
    );
    expect(await refusal(idsIn([november, { ...unfit, rows: [] }], { sheet: 'December' }))).toMatch(
      /has nothing on sheet "December"/,
    );
  });

  it('is no other, if the one asked for is not there', async () => {
    const settings = { sheet: 'December', commandLine: true };
    expect(await refusal(idsIn([november], settings))).toContain(
      'has no sheet "December", only "November". Choose one with --sheet.',
    );
  });

  it('is the only one, if the name was given for several files at once', async () => {
    const settings = { sheet: 'January', sheetIsShared: true };
    expect(await idsIn([november], settings)).toEqual(['N1']);
    expect(await refusal(idsIn([november, december], settings))).toContain('no sheet "January"');
  });
});

describe('cells, as other programs write them', () => {
  const rows = [
    ['id', 'name', 'age'],
    ['B1', '', 23],
    ['B2', 'Bo', 31],
  ];

  it.each<[string, (xml: string) => string]>([
    ['no address on any cell', (xml) => xml.replace(/<c r="\w+"/g, '<c')],
    ['no address on any row or cell', (xml) => xml.replace(/ r="\w+"/g, '')],
    ['an address only after a gap', (xml) => xml.replace(/<c r="B2"\/>| r="[AB]\d"/g, '')],
    [
      'a prefix on every tag',
      (xml) => xml.replace(/<\/?(?=\w)/g, '$&x:').replace('xmlns=', 'xmlns:x='),
    ],
    ['paths from the root', (xml) => xml.replace('"worksheets/', '"/xl/worksheets/')],
    ['a byte-order mark and line ends', (xml) => `\ufeff${xml.replaceAll('><', '>\r\n<')}`],
  ])('%s', async (_, edit) => {
    const file = madeWorkbook([{ rows }], { edit });
    expect((await shown(file)).rows).toEqual(['id,name,age', 'B1,,23', 'B2,Bo,31']);
  });

  it.each([
    ['inlineStr', '<is><r><t>As</t></r><r><t>ha</t></r><rPh><t>sound</t></rPh></is>', 'Asha'],
    ['inlineStr', '<is><t>O&apos;Neil_x0021_</t></is>', "O'Neil!"],
    ['str', '<f>A1</f><v>yes</v>', 'yes'],
    ['b', '<v>1</v>', 'true'],
    ['e', '<v>#N/A</v>', '#N/A'],
    ['n', '<v>0.10000000000000001</v>', '0.1'],
    ['n', '<v>123456789012345678</v>', '123456789012345678'],
  ])('reads a cell of type %s: %s', async (type, xml, text) => {
    expect(await textOf({ type, xml })).toBe(text);
  });

  it('asks about formulas whose results were not saved', async () => {
    const file = madeWorkbook([column('status', [{ type: 'n', xml: '<f>Other!A1</f><v/>' }])]);
    await expect(readPeople(file)).rejects.toThrow(/"status" has formulas/);
    const { summary } = await readPeople(file, { asWritten: true });
    expect(summary.warnings.join('\n')).toMatch(/"status" has formulas/);
  });

  it.each<[string, (xml: string) => string]>([
    ['is cut short', (xml) => xml.replace(/<row r="3".*/, '')],
    ['refers to a string that is not there', (xml) => xml.replace('r="C2"', 'r="C2" t="s"')],
  ])('refuses a sheet that %s', async (_, edit) => {
    expect(await refusal(readPeople(madeWorkbook([{ rows }], { edit })))).toContain('is damaged');
  });
});
