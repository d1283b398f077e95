import type { Schemas } from '../api/types';
import { UserError } from '../ui/explain';
import type { Values } from '../ui/values';
import { COLUMN_ROLES } from './roles';
import type { ColumnRole } from './roles';

export type Mapping = Schemas['FileMapping'];
type Codes = Schemas['CodeMeaning'][];

export const DATE_ORDERS = {
  '': 'Work it out',
  'day-first': 'Day first: 31/01',
  'month-first': 'Month first: 01/31',
};
export const DECIMAL_MARKS = { '': 'Work it out', point: 'A point: 1.5', comma: 'A comma: 1,5' };

export const CALENDARS = {
  '': 'Gregorian, or ask',
  gregorian: 'Gregorian',
  'bikram-sambat': 'Bikram Sambat (Nepal)',
  ethiopian: 'Ethiopian',
};
export const WEEK_NUMBERS = {
  '': 'Work it out',
  iso: 'ISO weeks, from Monday',
  epidemiological: 'Epidemiological weeks, from Sunday',
};
export const FILTERS = {
  '': 'All rows',
  only: 'Only rows with',
  except: 'All rows but those with',
};

/** Roles that a column gets for lack of a better. To save them would settle doubts unasked. */
const DEFAULT_ROLES: readonly ColumnRole[] = ['feature', 'ignore', 'stop'];

export function codesText(codes: Codes = []): string {
  return codes.map(({ code, meaning }) => `${code} = ${meaning}`).join('\n');
}

function readCodes(lines: readonly string[], header: string): Codes {
  return lines.map((line) => {
    const sign = line.lastIndexOf('=');
    if (sign < 0) throw new UserError(`Write each code of “${header}” as: code = meaning.`);
    return { code: line.slice(0, sign).trim(), meaning: line.slice(sign + 1).trim() };
  });
}

/** Fields are named by their column's position, since a header can be any text. */
function readColumn(values: Values, header: string, position: number): Schemas['ColumnRole'] {
  const filter = values.choice(`filter.${position}`, FILTERS);
  return {
    header,
    role: values.choice(`role.${position}`, COLUMN_ROLES),
    values: readCodes(values.lines(`codes.${position}`), header),
    ...(filter && { [filter]: values.lines(`filtered.${position}`) }),
  };
}

/** What `initial` says of columns that this file lacks is kept for the files that have them. */
export function readMapping(
  values: Values,
  found: readonly Schemas['SampledColumn'][],
  initial?: Mapping | null,
): Mapping {
  const earlier = initial?.columns ?? [];
  const given = found
    .map(({ header }, position) => readColumn(values, header, position))
    .filter(({ header, role, values: codes, only, except }, position) => {
      const isSaid =
        role !== found[position].role || earlier.some((column) => column.header === header);
      return (
        isSaid || !DEFAULT_ROLES.includes(role) || Boolean(codes?.length) || Boolean(only ?? except)
      );
    })
    .filter(
      ({ header }, position, all) =>
        all.findIndex((column) => column.header === header) === position,
    );
  const absent = earlier.filter(
    ({ header, role, only, except }) =>
      !found.some((column) => column.header === header) &&
      !(only ?? except) &&
      (DEFAULT_ROLES.includes(role) || !given.some((column) => column.role === role)),
  );
  return {
    columns: [...given, ...absent],
    eventThresholds: values.numbers('eventThresholds'),
    calendar: values.choice('calendar', CALENDARS) || undefined,
    weekNumbers: values.choice('weekNumbers', WEEK_NUMBERS) || undefined,
    dateOrder: values.choice('dateOrder', DATE_ORDERS) || undefined,
    decimal: values.choice('decimal', DECIMAL_MARKS) || undefined,
    encoding: values.optionalText('encoding'),
    sheet: values.optionalText('sheet'),
  };
}
