import { MAX_STATES } from '../../engine/cohort/history.js';
import { InputError } from '../../engine/input-error.js';
import { CALENDARS } from '../cells/calendars.js';
import { DATE_ORDERS } from '../cells/dates.js';
import { DECIMAL_MARKS } from '../cells/numbers.js';
import { WEEK_NUMBERS } from '../cells/periods.js';
import type { Mapping, Mappings } from '../settings.js';
import { fieldsOf, isSingle, KINDS, rolesOf } from './roles.js';
import type { Kind } from './roles.js';

function entriesOf(value: unknown, path: string, keys?: readonly string[]): [string, unknown][] {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new InputError(`${path} must be an object.`);
  }
  const entries = Object.entries(value).filter(([, member]) => member !== undefined);
  const stray = keys && entries.map(([key]) => key).find((key) => !keys.includes(key));
  if (keys && stray !== undefined) {
    throw new InputError(`${path} cannot have ${JSON.stringify(stray)}. Use ${keys.join(', ')}.`);
  }
  return entries;
}

function checkText(value: unknown, path: string, choices?: readonly string[]): void {
  if (typeof value === 'string' && (!choices || choices.includes(value))) return;
  throw new InputError(`${path} must be ${choices ? `one of ${choices.join(', ')}` : 'text'}.`);
}

function checkColumns(value: unknown, kind: Kind, path: string): void {
  const entries = entriesOf(value, path);
  for (const [header, role] of entries) checkText(role, `${path}.${header}`, rolesOf(kind));
  for (const field of fieldsOf(kind).filter((one) => isSingle(one, kind))) {
    const headers = entries.filter(([, role]) => role === field).map(([header]) => header);
    if (headers.length > 1) {
      throw new InputError(`${path} makes both ${headers.join(' and ')} the ${field}. Keep one.`);
    }
  }
}

function checkTexts(value: unknown, path: string): void {
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return;
  throw new InputError(`${path} must be a list of texts.`);
}

export function areThresholds(value: unknown): boolean {
  if (!Array.isArray(value) || value.length === 0 || value.length >= MAX_STATES) return false;
  return value.every((item, i) => typeof item === 'number' && item > (i === 0 ? 0 : value[i - 1]));
}

type Check = (value: unknown, path: string) => void;

function eachOf(check: Check): Check {
  return (value, path) => {
    for (const [key, member] of entriesOf(value, path)) check(member, `${path}.${key}`);
  };
}

function checksOf(kind: Kind): Record<string, Check> {
  const oneOf =
    (choices: readonly string[]): Check =>
    (value, path) => {
      checkText(value, path, choices);
    };
  const eventThresholds: Check = (value, path) => {
    if (areThresholds(value)) return;
    throw new InputError(
      `${path} must be 1 to ${MAX_STATES - 1} numbers, above 0 and rising, such as [1] or [4, 7].`,
    );
  };
  return {
    columns: (value, path) => {
      checkColumns(value, kind, path);
    },
    values: eachOf(eachOf(checkText)),
    only: eachOf(checkTexts),
    except: eachOf(checkTexts),
    ...(kind === 'listening' && { eventThresholds }),
    released: checkTexts,
    dateOrder: oneOf(DATE_ORDERS),
    decimal: oneOf(DECIMAL_MARKS),
    calendar: oneOf(CALENDARS),
    weekNumbers: oneOf(WEEK_NUMBERS),
    encoding: checkText,
    sheet: checkText,
  };
}

/** Checks one kind of file's mapping, from JSON that a user wrote. `path` names it in messages. */
export function parseMapping(json: unknown, kind: Kind, path: string): Mapping {
  const checks = checksOf(kind);
  for (const [member, value] of entriesOf(json, path, Object.keys(checks))) {
    checks[member](value, `${path}.${member}`);
  }
  return json as Mapping;
}

/** Checks a mapping for each kind of file. */
export function parseMappings(json: unknown, name: string): Mappings {
  const entries = entriesOf(json, name, KINDS) as [Kind, unknown][];
  return Object.fromEntries(
    entries.map(([kind, mapping]) => [kind, parseMapping(mapping, kind, `${name}: ${kind}`)]),
  );
}
