import { InputError } from '../../engine/input-error.js';
import { DATE_ORDERS } from '../cells/dates.js';
import { DECIMAL_MARKS } from '../cells/numbers.js';
import type { Mapping } from '../settings.js';
import { fieldsOf, KINDS, rolesOf } from './roles.js';
import type { Kind } from './roles.js';

const MEMBERS = ['columns', 'values', 'dateOrder', 'decimal', 'encoding', 'sheet'];

function entriesOf(value: unknown, path: string, keys?: readonly string[]): [string, unknown][] {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new InputError(`${path} must be an object.`);
  }
  const stray = keys && Object.keys(value).find((key) => !keys.includes(key));
  if (keys && stray !== undefined) {
    throw new InputError(`${path} cannot have ${JSON.stringify(stray)}. Use ${keys.join(', ')}.`);
  }
  return Object.entries(value).filter(([, member]) => member !== undefined);
}

function checkText(value: unknown, path: string, choices?: readonly string[]): void {
  if (typeof value === 'string' && (!choices || choices.includes(value))) return;
  throw new InputError(`${path} must be ${choices ? `one of ${choices.join(', ')}` : 'text'}.`);
}

function checkColumns(value: unknown, kind: Kind, path: string): void {
  const entries = entriesOf(value, path);
  for (const [header, role] of entries) checkText(role, `${path}.${header}`, rolesOf(kind));
  for (const field of fieldsOf(kind)) {
    const headers = entries.filter(([, role]) => role === field).map(([header]) => header);
    if (headers.length > 1) {
      throw new InputError(`${path} makes both ${headers.join(' and ')} the ${field}. Keep one.`);
    }
  }
}

/** Checks one kind of file's mapping, from JSON that a user wrote. `path` names it in messages. */
export function parseMapping(json: unknown, kind: Kind, path: string): Mapping {
  for (const [member, value] of entriesOf(json, path, MEMBERS)) {
    const place = `${path}.${member}`;
    if (member === 'columns') checkColumns(value, kind, place);
    else if (member === 'dateOrder') checkText(value, place, DATE_ORDERS);
    else if (member === 'decimal') checkText(value, place, DECIMAL_MARKS);
    else if (member !== 'values') checkText(value, place);
    else {
      for (const [header, meanings] of entriesOf(value, place)) {
        const codes = entriesOf(meanings, `${place}.${header}`);
        for (const [code, meaning] of codes) checkText(meaning, `${place}.${header}.${code}`);
      }
    }
  }
  return json as Mapping;
}

/** Checks a mapping for each kind of file. */
export function parseMappings(json: unknown, name: string): Partial<Record<Kind, Mapping>> {
  const entries = entriesOf(json, name, KINDS) as [Kind, unknown][];
  return Object.fromEntries(
    entries.map(([kind, mapping]) => [kind, parseMapping(mapping, kind, `${name}: ${kind}`)]),
  );
}
