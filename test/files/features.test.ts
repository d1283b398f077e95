import { describe, expect, it } from 'vitest';
import { pickFeature } from '../../src/engine/cohort/people.js';
import { Random } from '../../src/engine/numeric/random.js';
import { typeFeatures } from '../../src/files/features.js';
import { lines, read, readPeople } from './helpers.js';

const typed = (values: string[]) => typeFeatures([{ name: 'x', values }]);
const many = (count: number, make: (i: number) => string | number) =>
  Array.from({ length: count }, (_, i) => String(make(i)));

describe('typing features', () => {
  it('takes the usual marks for nothing as blanks', () => {
    const blanks = ['', ' ', 'NA', 'n/a', '---', '#N/A', '#DIV/0!', 'NULL', 'nan'];
    const { features, notes } = typed(['4', ...blanks]);
    expect(features).toEqual([
      { kind: 'number', name: 'x', values: Float64Array.of(4, ...blanks.map(() => NaN)) },
    ]);
    expect(notes).toEqual([]);
  });

  it('folds spellings of a level, and keeps "none" as one', () => {
    expect(typed(['None', 'Grade 5', ' grade  ५', 'NA', 'none']).features).toEqual([
      {
        kind: 'category',
        name: 'x',
        levels: ['grade 5', 'none'],
        codes: Int32Array.of(1, 0, 0, -1, 1),
      },
    ]);
  });

  it('reads yes and no as 1 and 0', () => {
    const expected = typed(['1', '0', '1', '0', '']);
    expect(typed(['Yes', 'no', 'TRUE', 'False', ''])).toEqual(expected);
    expect(typed(['Y', 'N', '1.0', 'n', ''])).toEqual(expected);
    expect(typed(['M', 'F']).features[0].kind).toBe('category');
    expect(typed(['F', 'F']).features[0].kind).toBe('category');
  });

  it('keeps a column with a stray word numeric, and reports the cell', async () => {
    const { kinds, summary } = await readPeople(lines('id,age', 'B1,23', 'B2,twenty', 'B3,31'));
    expect(kinds).toEqual({ age: 'number' });
    expect(summary.warnings).toEqual(['Row 3: "age" is not a number, and counts as blank.']);
    expect(typed(['23', 'twenty', '31']).features[0]).toMatchObject({
      values: Float64Array.of(23, NaN, 31),
    });
  });

  it.each([
    ['schooling in years and bands', many(100, (i) => ['none', '1-5', '10', '12', '12'][i % 5])],
    ['a count with a top band', many(100, (i) => (i < 4 ? '3+' : i % 3))],
    ['bands of income', many(100, (i) => ['10001-15000', '15001-20000'][i % 2])],
    ['a few people who all differ', ['Hindi', 'Marathi', 'English']],
  ])('takes %s as a category', (_, values) =>
    expect(typed(values).features[0].kind).toBe('category'),
  );

  it.each([
    ['identifies people', many(40, (i) => `House ${i}`)],
    ['phones', many(3, (i) => 9876543210 + i)],
    ['phones', many(3, (i) => `+1 (202) 555-010${i}`)],
    ['dates', many(40, (i) => `2001-03-0${1 + (i % 5)}`)],
    ['blank', ['', 'NA']],
  ])('leaves out a column, with a note: %s', (reason, values) => {
    expect(typed(values)).toEqual({ features: [], notes: [expect.stringContaining(reason)] });
  });

  it('hands on no column that may identify people, but keeps those about phones', async () => {
    const { kinds, summary } = await readPeople(
      lines(
        "id,Husband's name,alt,email,phone_owner,village_name",
        'B1,Raj,9876543210,a@example.org,self,Pali',
      ),
    );
    expect(Object.keys(kinds)).toEqual(['phone_owner', 'village_name']);
    expect(summary.columns.filter(({ type }) => type.startsWith('left out'))).toHaveLength(3);
  });

  it("keeps to a saved model's kinds", async () => {
    const featureKinds = [
      { name: 'grade', kind: 'category' },
      { name: 'age', kind: 'number' },
    ] as const;
    const { cohort } = await read(
      {
        beneficiaries: 'id,Grade,age\nB1,10.0,\nB2,12,',
        history: 'id,period,state,action\nB1,0,0,0',
      },
      { featureKinds },
    );
    expect(cohort.features).toMatchObject([{ kind: 'number' }, { levels: ['10', '12'] }]);
    expect(typed(['10', 'none', '12', 'none']).features[0]).toMatchObject({
      levels: ['10', '12', 'none'],
    });
  });

  it('does not depend on the order of the rows', () => {
    const random = new Random('features');
    const pool = ['1', '1.0', '2', '0', 'Yes', 'no', 'NA', '', 'a', 'A ', '3+', '2,5'];
    for (let trial = 0; trial < 300; trial++) {
      const some = Array.from(random.sample(pool.length, 1 + random.integer(5)), (i) => pool[i]);
      const values = many(1 + random.integer(40), () => some[random.integer(some.length)]);
      const order = random.sample(values.length);
      const [first, second] = [typed(values), typed(Array.from(order, (i) => values[i]))];
      expect(second.features).toEqual(first.features.map((feature) => pickFeature(feature, order)));
      expect(second.notes).toEqual(first.notes);
    }
  });

  it('gives the same features from stored text as from the file', async () => {
    const beneficiaries = lines(
      'id;age;site;weight;grade',
      'B1;23;7;1.234;A',
      'B2;x;8;12,5;a',
      'B3;31;7;;10',
    );
    const { features } = await readPeople(beneficiaries);
    const stored = Object.entries(features)
      .sort()
      .map(([name, values]) => ({ name, values }));
    const { cohort } = await read({ beneficiaries, history: 'id,period,state,action\nB1,0,0,0' });
    expect(typeFeatures(stored).features).toEqual(cohort.features);
    expect(cohort.features.map(({ kind }) => kind)).toEqual([
      'number',
      'category',
      'category',
      'number',
    ]);
  });
});
