import { keyOf } from '../cells/text.js';
import type { Column } from '../columns/column.js';
import { isFeatureRole } from '../columns/roles.js';
import { isSomeoneElse } from '../columns/whose.js';
import { fixedKind } from '../features.js';
import type { FeatureTally, Verdict } from '../features/tally.js';
import type { FeatureKind } from '../settings.js';
import type { Table } from '../table.js';

export interface FeatureColumn extends FeatureKind {
  /** Whether a mapping or a layout gave the kind, so that later files should keep to it. */
  readonly marked: boolean;
  /** For comparing groups in an audit; never for a model. */
  readonly auditOnly: boolean;
  readonly column: Column;
  /** Of a number: the unit that its cells may end in, and the codes that stand for a blank. */
  readonly unit?: string;
  readonly blanks: readonly number[];
}

/** Headers that rule a column out whatever it holds. Each pattern takes a feature's name. */
const RULED_OUT: readonly (readonly [string, RegExp])[] = [
  [
    'it may identify people',
    new RegExp(
      [
        '(?:^|_)(?:first|last|middle|given|family|sur|nick|maiden|full|husband|wife|spouse|partner|father|mother|child|baby|guardian|contact|patient|woman|user)(?:_?s)?_?name(?:_|$)',
        '(?:^|_)name_of_(?!village|district|state|site|clinic|facility)',
        '^names?(?:_\\d+)?$',
        '(?:^|_)(?:e_?mail|address|aadhaa?r|national_id|passport|uu?id|imei)(?:_(?:no|number|\\d))?$',
        '(?:^|_)(?:phone|mobile|contact|whatsapp|account|card)_?(?:number|num|no)(?:_?\\d)?$',
      ].join('|'),
    ),
  ],
  [
    'it is free text',
    /(?:^|_)(?:notes?|comments?|remarks?|observations?|feedback|narrative|description|specify)$/,
  ],
  [
    'it locates people',
    /(?:^|_)(?:gps|geo_?(?:point|location|code)|lat|latitude|lon|lng|longitude|coordinates|landmark|street|house_(?:no|number)|(?:pin|zip|post|postal)_?code)(?:_|$)|^long$/,
  ],
  [
    'it numbers the rows',
    /^(?:|s_?no|s_n|sn|sr_?no|sl_?no|serial(?:_no|_number)?|row(?:_?(?:number|no|id))?|index|unnamed_\d+)$/,
  ],
];
const DATE_HEADER = /date|dob|lmp|edd|born|birthday|(?:_on|_at)$/;
/** Spreadsheets' serial numbers, from 1927 to 2064. */
const SERIALS = { from: 10_000, to: 60_000 };

/** What a column's values say, with its header and their pattern. */
function verdictOf({ name, words }: Column, tally: FeatureTally): Verdict {
  const verdict = tally.verdict();
  if ('leftOut' in verdict) return verdict;
  const fault = verdict.kind === 'number' ? tally.numbers.fault() : undefined;
  if (fault) return { leftOut: fault };
  const { lowest, highest } = tally.numbers;
  if (
    verdict.kind === 'number' &&
    DATE_HEADER.test(name) &&
    lowest >= SERIALS.from &&
    highest <= SERIALS.to
  ) {
    return { leftOut: 'it holds dates' };
  }
  // Under a bare "Husband" or "Guardian" stand names, unless the same few answers recur.
  const isWho =
    verdict.kind === 'category' &&
    words.length > 0 &&
    words.every((word) => isSomeoneElse(word) || /^(?:s|name|of)$/.test(word));
  const isId = /(?:^|_)id(?:_(?:no|number))?$/.test(name);
  if ((isWho || isId) && tally.isMostlyDistinct()) return { leftOut: 'it may identify people' };
  return isId ? { kind: 'category' } : verdict;
}

function judgeColumn(
  column: Column,
  tally: FeatureTally,
  kinds: readonly FeatureKind[],
): Verdict & { reason: string } {
  const { role, name, remembered } = column;
  if (role === 'category' || role === 'number') return { kind: role, reason: column.reason };
  if (role === 'age' || role === 'weeks_since') return { kind: 'number', reason: column.reason };
  const fixed = fixedKind(name, kinds);
  if (fixed)
    return { kind: fixed, reason: column.reason || 'a model or an earlier mapping has it so' };

  const ruledOut = column.givenBy
    ? undefined
    : RULED_OUT.find(([, header]) => header.test(name))?.[0];
  if (ruledOut) return { leftOut: ruledOut, reason: ruledOut };
  if (remembered && remembered.cells > tally.filled && tally.filled > 0) {
    const reason = 'earlier files were read so';
    if (remembered.kind) return { kind: remembered.kind, reason };
    if (remembered.role === 'ignore' && !column.givenBy)
      return { leftOut: remembered.reason ?? reason, reason };
  }
  const reason = column.reason || 'its values say so';
  if (tally.unit() !== undefined) return { kind: 'number', reason };
  return { ...(role === 'audit' ? tally.verdict() : verdictOf(column, tally)), reason };
}

/** RapidPro's `Field:Language` stands beside its own `Language`. */
function nameFieldsApart({ columns }: Table): void {
  const isField = ({ header }: Column): boolean => /^field:/i.test(header);
  const own = new Set(
    columns.filter((column) => !isField(column)).map(({ header }) => keyOf(header)),
  );
  for (const column of columns.filter(isField)) {
    if (own.has(keyOf(column.name))) column.name = `field_${column.name}`;
  }
}

function checkNames(table: Table, features: readonly FeatureColumn[]): void {
  const taken = new Map<string, Column>();
  for (const { name, column } of features) {
    const twin = taken.get(name);
    if (twin) {
      const message = `Columns ${twin.position + 1} and ${column.position + 1} mean the same. Rename or remove one.`;
      throw table.fault(table.header.row, column, message);
    }
    taken.set(name, column);
  }
}

/** The columns of a register that have earned a place as features. The others are left out. */
export function judgeFeatures(
  table: Table,
  tallies: ReadonlyMap<Column, FeatureTally>,
): FeatureColumn[] {
  const kinds = table.settings.featureKinds ?? [];
  const isOpen = (column: Column): boolean => column.isUndecided || isFeatureRole(column.role);
  nameFieldsApart(table);
  const features = table.columns.flatMap((column): FeatureColumn[] => {
    const { role } = column;
    const plainly = { column, marked: false, auditOnly: false, blanks: [] };
    if (role === 'site') return [{ ...plainly, name: 'site', kind: 'category' }];
    // A saved model that learned from a column still needs it, though it now holds people too.
    const needed = role === 'stop' ? kinds.find(({ name }) => name === column.name) : undefined;
    if (needed) return [{ ...plainly, name: needed.name, kind: needed.kind }];
    const tally = tallies.get(column);
    if (column.isUndecided && column.name === 'site')
      column.leaveOut('likely', 'another column is the site');
    if (!tally || !isOpen(column)) return [];

    const verdict = judgeColumn(column, tally, kinds);
    const confidence = column.givenBy ? 'sure' : 'likely';
    if ('leftOut' in verdict) {
      column.leaveOut(confidence, verdict.leftOut);
      column.learned = { cells: tally.filled };
      return [];
    }
    const { kind } = verdict;
    const isCounted = role === 'age' || role === 'weeks_since';
    const codes =
      kind === 'number' && !isCounted
        ? [...tally.numbers.blankCodes(), ...(column.remembered?.blanks ?? [])]
        : [];
    const blanks = [...new Set(codes)];
    const auditOnly = role === 'audit';
    column.decide(column.givenBy ? role : 'feature', confidence, verdict.reason);
    column.finding = `${kind}${auditOnly ? ', for audits only' : ''}${isCounted ? `, as ${role.replace('_', ' ')}` : ''}`;
    column.learned = { cells: tally.filled, kind, blanks };
    const marked = role === 'category' || role === 'number' || isCounted;
    return [{ name: column.name, kind, marked, auditOnly, column, unit: tally.unit(), blanks }];
  });
  checkNames(table, features);
  return features;
}
