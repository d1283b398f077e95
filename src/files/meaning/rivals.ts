import { MAX_STATES } from '../../engine/cohort/history.js';
import { weekOfDay } from '../../engine/cohort/periods.js';
import { parseDuration } from '../cells/durations.js';
import { Ambiguity, CellError } from '../cells/errors.js';
import { parseCode, parseProbability } from '../cells/numbers.js';
import { numberOfPeriod, parseDated, weeklyCalendar } from '../cells/periods.js';
import { parsePhone } from '../cells/phones.js';
import { isBlank, keyOf, levelOf, plain, tidy } from '../cells/text.js';
import { isClock, parseTime } from '../cells/times.js';
import { parseStatus } from '../cells/words.js';
import { Zone } from '../cells/zone.js';
import type { Claim } from '../columns/assign.js';
import type { Column } from '../columns/column.js';
import type { Field } from '../columns/roles.js';
import { settingName } from '../settings.js';
import type { Table } from '../table.js';

interface Rival extends Claim {
  /** Its cells in the first rows, '' where blank. */
  readonly cells: readonly string[];
  readonly filled: readonly string[];
}

/** A way to tell rivals apart. Those that score under half of the best drop out. */
interface Test {
  readonly reason: string;
  score(rival: Rival): number | Promise<number>;
}

const HAS_DIGITS = /(?:\p{Nd}\P{Nd}{0,2}){3}/u;
const UTC = new Zone();
const asDate = (text: string): unknown => parseDated(text, UTC, {});
const asTime = (text: string): unknown => isClock(text) || parseTime(text, UTC);
const PARSERS: Partial<Record<Field, (text: string) => unknown>> = {
  phone: (text) => parsePhone(text),
  status: (text) => parseStatus(text) !== 'unknown',
  enrolled_on: asDate,
  ends_on: asDate,
  period: asDate,
  time: asTime,
  date: asTime,
  state: (text) => parseCode(text, MAX_STATES - 1) !== null,
  action: (text) => parseCode(text, 99) !== null,
  propensity: (text) => parseProbability(text) !== null,
  seconds: (text) => parseDuration(text, 1, 'point') !== null,
};
/** The second of two is judged as any other column is: as a feature, or for stops. */
const SHARED_FIELDS: readonly Field[] = ['site', 'status'];
/** Two of these are one thing said twice, such as a worker's name and number. */
const NEVER_ASKED: readonly Field[] = [...SHARED_FIELDS, 'worker', 'reached'];

function fits(field: Field, text: string): boolean {
  try {
    return Boolean(PARSERS[field]?.(text) ?? true);
  } catch (error) {
    if (error instanceof CellError) return error instanceof Ambiguity;
    throw error;
  }
}

function shareOf({ filled }: Rival, test: (text: string) => boolean): number {
  return filled.filter(test).length / Math.max(1, filled.length);
}

function testsFor(field: Field, { kind, settings }: Table): Test[] {
  const tests: Test[] = [
    {
      reason: 'earlier files were read so',
      score: ({ column }) => Number(column.remembered?.role === field),
    },
    { reason: 'the other is blank', score: ({ filled }) => Number(filled.length > 0) },
    { reason: 'its values fit', score: (rival) => shareOf(rival, (text) => fits(field, text)) },
  ];
  const { countKnown } = settings;
  if (field === 'id' && countKnown) {
    tests.push({
      reason: "its ids match the program's",
      score: ({ filled }) => countKnown(filled),
    });
  }
  if (kind === 'beneficiaries' && ['id', 'name', 'phone'].includes(field)) {
    const score = ({ filled }: Rival): number =>
      (new Set(filled).size / Math.max(1, filled.length)) ** 2;
    tests.push({ reason: "the other's values repeat", score });
  }
  if (field === 'period') {
    // A bare number beside a date is as likely the week of pregnancy.
    const isNumbered = (rival: Rival): boolean =>
      shareOf(rival, (text) => numberOfPeriod(text) !== undefined) > 0.5;
    const wantsNumbers = settings.periods === 'integers';
    const score = (rival: Rival): number =>
      keyOf(rival.column.header) === 'period' ? 3 : Number(isNumbered(rival) === wantsNumbers);
    tests.push({ reason: `it holds ${wantsNumbers ? 'numbers' : 'dates'}, or is named so`, score });
  }
  return tests;
}

/** Whether two columns say the same, or are one column that a system repeats. */
function areAlike(a: Rival, b: Rival, field: Field): boolean {
  if (field === 'phone' && a.column.header === b.column.header) return true;
  const weekOf = (text: string): string => {
    const dated =
      field === 'period' && fits(field, text) && /^\d{4}-/.test(text)
        ? parseDated(text, UTC, {})
        : null;
    return dated && 'day' in dated
      ? String(weekOfDay(dated.day, weeklyCalendar({})))
      : levelOf(text);
  };
  return a.cells.every((text, row) => weekOf(text) === weekOf(b.cells[row]));
}

async function choose(
  table: Table,
  field: Field,
  all: readonly Rival[],
): Promise<{ winner: Column; reason: string }> {
  let rivals = all;
  for (const test of testsFor(field, table)) {
    const scores = await Promise.all(rivals.map(async (rival) => test.score(rival)));
    rivals = rivals.filter((_, i) => scores[i] >= Math.max(...scores) / 2);
    if (rivals.length === 1) return { winner: rivals[0].column, reason: test.reason };
  }
  const [first, ...others] = rivals;
  const other = others.find(
    (rival) => Math.floor(rival.rank) === Math.floor(first.rank) && !areAlike(first, rival, field),
  );
  if (!other || NEVER_ASKED.includes(field))
    return { winner: first.column, reason: 'its header says so best' };
  const [a, b] = [first, other].map(
    ({ column }) => `${JSON.stringify(column.header)} (column ${column.position + 1})`,
  );
  const mapping = settingName('mapping', table.settings);
  const cure =
    first.column.header === other.column.header
      ? 'Rename or remove one.'
      : `Say which in a ${mapping}, or remove one.`;
  throw table.fault(
    table.header.row,
    undefined,
    `Both ${a} and ${b} could be the ${field}, and their values do not tell which. ${cure}`,
  );
}

/** A register's second id or phone stays second, even in a small file that has no other. */
function recallLosers({ columns, kind }: Table): void {
  for (const column of kind === 'beneficiaries' ? columns : []) {
    const { role, givenBy, remembered } = column;
    const reason = remembered?.role === 'ignore' ? remembered.reason : undefined;
    if (!givenBy && reason?.endsWith(` is the ${role}`)) column.leaveOut('likely', reason);
  }
}

/** A header such as "Own phone" may stand over yes and no, or over whose it is. */
function checkPhone(table: Table): void {
  const column = table.column('phone');
  if (column?.confidence !== 'likely' || table.kind !== 'beneficiaries') return;
  const cells = table
    .firstRows()
    .map((row) => plain(column.textIn(row)))
    .filter((text) => !isBlank(text));
  const wasFeature = column.remembered?.kind !== undefined;
  if (wasFeature || (cells.length > 0 && !cells.some((text) => HAS_DIGITS.test(text)))) {
    column.decide('ignore', 'likely', '');
  }
}

/** Gives each field that several columns claim to one of them, or asks. `rows` are the first ones. */
export async function settleRivals(
  table: Table,
  rows: readonly (readonly string[])[],
): Promise<void> {
  for (const [field, claims] of table.header.rivals) {
    const rivals = claims.map((claim) => {
      const cells = rows
        .map((row) => tidy(claim.column.textIn(row)))
        .map((text) => (isBlank(plain(text)) ? '' : text));
      return { ...claim, cells, filled: cells.filter(Boolean) };
    });
    const given = claims.find(({ column }) => column.givenBy)?.column;
    const { winner, reason } = given
      ? { winner: given, reason: '' }
      : await choose(table, field, rivals);
    if (!given) winner.decide(field, 'likely', reason);
    for (const { column, filled } of rivals) {
      column.learned = { cells: filled.length };
      if (column === winner) continue;
      // Beside a phone, "Own phone" with its yes and no is a feature.
      const isOther =
        filled.length > 0 &&
        field === 'phone' &&
        column.words[0] !== 'urn' &&
        !filled.some((text) => HAS_DIGITS.test(text));
      if (SHARED_FIELDS.includes(field) || isOther) column.decide('ignore', 'likely', '');
      else column.leaveOut('likely', `${winner.header} is the ${field}`);
    }
  }
  recallLosers(table);
  checkPhone(table);
}
