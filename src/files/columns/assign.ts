import { keyOf, tidy, wordsOf } from '../cells/text.js';
import type { Mapping } from '../settings.js';
import { codeOf, Column } from './column.js';
import { LAYOUTS, SYSTEM_ID } from './layouts.js';
import type { Layout } from './layouts.js';
import { FIELDS, fieldsOf, isSingle, missingFrom, REPEATABLE, STOP_ROLES } from './roles.js';
import type { Field, Kind } from './roles.js';
import { isHerself, isSomeoneElse } from './whose.js';
import { wideHeader } from './wide.js';

/** A column whose header could mean a field. The lower the rank, the better it fits. */
export interface Claim {
  readonly column: Column;
  readonly rank: number;
}

/** What a row's cells would mean as a header, before any value has been looked at. */
export interface Assignment {
  readonly columns: readonly Column[];
  readonly layout?: string;
  /** A history with a column for each period. */
  readonly wide: boolean;
  /** The first group of fields that is needed and absent. */
  readonly missing?: readonly Field[];
  /** For each field that several columns claim, the claims, best first. */
  readonly rivals: ReadonlyMap<Field, readonly Claim[]>;
}

const UNIT = /[([][^()[\]]{0,40}[)\]]$/;
const LONGEST_HEADER = 1_000;
/** "Mother's mobile" and "Name of patient" say no more than "mobile" and "name". */
const OWN_DETAILS: readonly Field[] = ['name', 'given_name', 'family_name', 'phone', 'deceased'];

function layoutOf(headers: readonly string[], kind: Kind): Layout | undefined {
  const keys = new Set(headers.map(keyOf));
  return LAYOUTS.find(({ kinds, signature }) => {
    if (!kinds.includes(kind)) return false;
    if (signature instanceof RegExp) return headers.some((header) => signature.test(header));
    return signature.every((key) => keys.has(key));
  });
}

/** `id` and `_id` have one key, and a mapping that names one of them means only that one. */
export function columnsNamed(columns: readonly Column[], header: string): Column[] {
  const exact = columns.filter((column) => column.header === header);
  const key = keyOf(header);
  return exact.length > 0 ? exact : columns.filter((column) => key && keyOf(column.header) === key);
}

function applyMapping(
  columns: readonly Column[],
  kind: Kind,
  mapping: Mapping | Layout = {},
): void {
  const [givenBy, reason] =
    'name' in mapping
      ? (['layout', `${mapping.name} exports it so`] as const)
      : (['mapping', 'the mapping says so'] as const);
  for (const [header, meanings] of Object.entries(mapping.values ?? {})) {
    const codes = Object.entries(meanings).map(
      ([code, meaning]) => [codeOf(code), meaning] as const,
    );
    for (const column of codes.length > 0 ? columnsNamed(columns, header) : []) {
      column.meanings = new Map([...codes, ...(column.meanings ?? [])]);
    }
  }
  for (const [header, role] of Object.entries(mapping.columns ?? {})) {
    for (const column of columnsNamed(columns, header)) {
      if (column.givenBy || (isSingle(role, kind) && columns.some((other) => other.role === role)))
        continue;
      column.decide(role, 'sure', reason);
      column.givenBy = givenBy;
    }
  }
}

/** A header's keys: whole; without its groups; and without the words for the person herself. */
function keysOf({ header }: Column, layout?: Layout): string[] {
  const whole = header.replace(UNIT, '');
  const own = whole.replace(layout?.prefix ?? /^.*\//, '');
  const groups = wordsOf(whole.slice(0, whole.length - own.length));
  if (groups.some(isSomeoneElse)) return [keyOf(whole)];
  const words = wordsOf(own).filter((word) => !isHerself(word) && !/^(?:s|of|the)$/.test(word));
  return [keyOf(whole), keyOf(own), words.join('')];
}

/** Infinity if the header cannot mean the field. */
function rankOf(
  column: Column,
  keys: string[],
  field: Field,
  tiers: string[][],
  layout?: Layout,
): number {
  if (column.givenBy) return column.role === field ? -1 : Infinity;
  if (field === 'id' && keys[0] === layout?.id) return 0.25;
  if (SYSTEM_ID.test(column.header)) {
    return field === 'id' ? tiers.length + Number(keys[0] === 'uuid') : Infinity;
  }
  const [whole, own = -1, bare = -1] = keys.map((key) =>
    tiers.findIndex((tier) => tier.includes(key)),
  );
  if (whole >= 0) return whole;
  // A group may be about anyone, and a stop is for good.
  if (STOP_ROLES.includes(field) && keys[0] !== keys[1]) return Infinity;
  if (own >= 0) return Math.max(1, own + 0.5);
  return bare >= 0 && OWN_DETAILS.includes(field) ? Math.max(1, bare) : Infinity;
}

/** Gives each field the column with the best claim, and returns the fields that have others. */
function assignFields(
  columns: readonly Column[],
  kind: Kind,
  layout?: Layout,
): Map<Field, Claim[]> {
  const synonyms: Partial<Record<Field, string>> = FIELDS[kind];
  const keys = columns.map((column) => keysOf(column, layout));
  const rivals = new Map<Field, Claim[]>();
  for (const field of fieldsOf(kind)) {
    const tiers =
      synonyms[field]?.split(' > ').map((tier) => tier.split(' ').filter(Boolean)) ?? [];
    const claims = columns
      .map((column, i) => ({ column, rank: rankOf(column, keys[i], field, tiers, layout) }))
      .filter(({ rank }) => rank < Infinity)
      .sort((a, b) => a.rank - b.rank);
    const holders = REPEATABLE.includes(field) ? claims : claims.slice(0, 1);
    for (const { column, rank } of holders.filter(({ column }) => !column.givenBy)) {
      column.decide(field, rank < 1 ? 'sure' : 'likely', 'its header says so');
    }
    if (claims.length > holders.length) rivals.set(field, claims);
  }
  return rivals;
}

function assignPeriods(columns: readonly Column[]): boolean {
  if (columns.some(({ role }) => role === 'period')) return false;
  const periods = columns.flatMap((column) => {
    const field = column.givenBy ? undefined : wideHeader(column.header)?.field;
    return field ? [{ column, field }] : [];
  });
  if (!periods.some(({ field }) => field === 'state')) return false;
  for (const column of columns) if (column.role !== 'id') column.decide('ignore', 'likely', '');
  for (const { column, field } of periods) column.decide(field, 'sure', 'its header is a period');
  return true;
}

export function assignColumns(cells: readonly string[], kind: Kind, mapping?: Mapping): Assignment {
  const headers = cells.map((cell) => tidy(cell.slice(0, LONGEST_HEADER)).replace(/\s+/g, ' '));
  const layout = layoutOf(headers, kind);
  const columns = headers.map((header, position) => new Column(position, header));
  applyMapping(columns, kind, mapping);
  applyMapping(columns, kind, layout);
  for (const column of columns) {
    if (column.givenBy || !layout?.ignored?.test(column.header)) continue;
    column.decide('ignore', 'sure', `it is ${layout.name}'s own`);
    column.givenBy = 'layout';
  }

  const rivals = assignFields(columns, kind, layout);
  const wide = kind === 'history' && assignPeriods(columns);
  if (wide) for (const field of rivals.keys()) if (field !== 'id') rivals.delete(field);
  const missing = missingFrom(columns, kind, wide, mapping);
  return { columns, layout: layout?.name, wide, missing, rivals };
}
