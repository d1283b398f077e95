import { keyOf, levelOf, plain, tidy } from '../cells/text.js';
import type { Mapping } from '../settings.js';
import { Column } from './column.js';
import { LAYOUTS, PERSONAL, SYSTEM_ID } from './layouts.js';
import type { Layout } from './layouts.js';
import { FIELDS, fieldsOf, NEEDS } from './roles.js';
import type { Field, Kind } from './roles.js';
import { wideHeader } from './wide.js';

/** What a row's cells would mean as a header. */
export interface Assignment {
  readonly columns: readonly Column[];
  readonly layout?: string;
  /** A history with a column for each period. */
  readonly wide: boolean;
  /** The first group of fields that is needed and absent. */
  readonly missing?: readonly Field[];
  /** Two columns with an equal claim to one field or name. */
  readonly clash?: readonly [Column, Column];
}

const UNIT = /[([][^()[\]]{0,40}[)\]]$/;
const LONGEST_HEADER = 1_000;

export function featureName(header: string): string {
  const words = plain(header)
    .replace(/^field:/i, '')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  return words?.join('_') ?? '';
}

function layoutOf(headers: readonly string[], kind: Kind): Layout | undefined {
  const keys = new Set(headers.map(keyOf));
  return LAYOUTS.find(({ kinds, signature }) => {
    if (!kinds.includes(kind)) return false;
    if (signature instanceof RegExp) return headers.some((header) => signature.test(header));
    return signature.every((key) => keys.has(key));
  });
}

function byKey<T>(entries: Readonly<Record<string, T>> = {}): Map<string, T> {
  return new Map(Object.entries(entries).map(([header, value]) => [keyOf(header), value]));
}

function applyMapping(columns: readonly Column[], mapping: Mapping | undefined): void {
  const [roles, values] = [byKey(mapping?.columns), byKey(mapping?.values)];
  const exact = new Map(Object.entries(mapping?.columns ?? {}));
  const taken = new Set(columns.filter(({ mapped }) => mapped).map(({ role }) => role));
  const present = new Set(columns.map(({ header }) => header));
  // `id` and `_id` have one key, and a mapping that names one of them means only that one.
  for (const header of exact.keys()) if (present.has(header)) roles.delete(keyOf(header));
  for (const column of columns) {
    const meanings = Object.entries(values.get(keyOf(column.header)) ?? {});
    if (meanings.length > 0) {
      column.meanings ??= new Map(meanings.map(([code, meaning]) => [levelOf(code), meaning]));
    }
    const role = exact.get(column.header) ?? roles.get(keyOf(column.header));
    if (!role || column.mapped || (taken.has(role) && isField(role))) continue;
    column.role = role;
    column.mapped = true;
  }
}

function isField(role: string): boolean {
  return Object.values(FIELDS).some((fields) => role in fields);
}

/** A header's key, and its key without the groups before it. */
function keysOf({ header }: Column, layout?: Layout): string[] {
  const whole = header.replace(UNIT, '');
  return [keyOf(whole), keyOf(whole.replace(layout?.prefix ?? '', ''))];
}

/** How well a column fits a field: lower is better, and Infinity is not at all. */
function rankOf(column: Column, keys: string[], field: Field, synonyms: string[]): number {
  if (column.mapped) return column.role === field ? -1 : Infinity;
  if (SYSTEM_ID.test(column.header)) {
    return field === 'id' ? synonyms.length + Number(keys[0] === 'uuid') : Infinity;
  }
  const [whole, own] = keys.map((key) => synonyms.indexOf(key));
  if (whole >= 0) return whole;
  return own >= 0 ? own + 0.5 : Infinity;
}

/** Gives each field its best column, and returns a pair that tie. */
function assignFields(columns: readonly Column[], kind: Kind, layout?: Layout): Column[] {
  const synonymsOf: Partial<Record<Field, string>> = FIELDS[kind];
  const keys = columns.map((column) => keysOf(column, layout));
  let tied: Column[] = [];
  for (const field of fieldsOf(kind)) {
    const synonyms = synonymsOf[field]?.split(' ') ?? [];
    const claims = columns
      .map((column, i) => {
        const isLayoutsId = field === 'id' && !column.mapped && keys[i][0] === layout?.id;
        return { column, rank: isLayoutsId ? 0.25 : rankOf(column, keys[i], field, synonyms) };
      })
      .filter(({ rank }) => rank < Infinity)
      .sort((a, b) => a.rank - b.rank);
    // A second place, such as a clinic beside a site, is an ordinary feature.
    for (const { column } of field === 'site' ? [] : claims.slice(1)) {
      column.finding = `left out: ${claims[0].column.header} is the ${field}`;
    }
    if (claims.length > 0) claims[0].column.role = field;
    if (claims.length > 1 && claims[0].rank === claims[1].rank) {
      tied = [claims[0].column, claims[1].column];
    }
  }
  return tied;
}

/** Every column of a register that is nothing else is a feature. Returns a pair of one name. */
function assignFeatures(columns: readonly Column[]): Column[] {
  const byName = new Map<string, Column>();
  for (const column of columns) {
    if (column.role === 'ignore' && !column.mapped && !column.finding && column.name !== '') {
      if (PERSONAL.test(column.name)) column.finding = 'left out: it may identify people';
      else column.role = 'feature';
    }
    if (column.role === 'ignore' || isField(column.role)) continue;
    const twin = byName.get(column.name);
    if (twin) return [twin, column];
    byName.set(column.name, column);
  }
  return [];
}

function assignPeriods(columns: readonly Column[]): boolean {
  if (columns.some(({ role }) => role === 'period')) return false;
  const periods = columns.flatMap((column) => {
    const field = column.mapped ? undefined : wideHeader(column.header)?.field;
    return field ? [{ column, field }] : [];
  });
  if (!periods.some(({ field }) => field === 'state')) return false;
  for (const column of columns) if (column.role !== 'id') column.role = 'ignore';
  for (const { column, field } of periods) column.role = field;
  return true;
}

export function assignColumns(cells: readonly string[], kind: Kind, mapping?: Mapping): Assignment {
  const headers = cells.map((cell) => tidy(cell.slice(0, LONGEST_HEADER)).replace(/\s+/g, ' '));
  const layout = layoutOf(headers, kind);
  const columns = headers.map(
    (header, position) => new Column(position, header, featureName(header)),
  );
  applyMapping(columns, mapping);
  applyMapping(columns, layout);
  for (const column of columns) column.mapped ||= layout?.ignored?.test(column.header) ?? false;

  const tied = assignFields(columns, kind, layout);
  const twins = kind === 'beneficiaries' ? assignFeatures(columns) : [];
  const wide = kind === 'history' && assignPeriods(columns);
  const needs = wide ? NEEDS.history.slice(0, 1) : NEEDS[kind];
  const clash = [...tied, ...twins];
  return {
    columns,
    layout: layout?.name,
    wide,
    missing: needs.find((group) => !columns.some(({ role }) => group.some((f) => f === role))),
    clash: clash.length > 0 ? [clash[0], clash[1]] : undefined,
  };
}
