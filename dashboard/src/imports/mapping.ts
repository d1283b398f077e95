import type { Schemas } from '../api/types';
import { UserError } from '../ui/explain';
import type { Values } from '../ui/values';
import { COLUMN_ROLES } from './roles';

export type Mapping = Schemas['FileMapping'];
type Codes = Schemas['CodeMeaning'][];

export const DATE_ORDERS = {
  '': 'Work it out',
  'day-first': 'Day first: 31/01',
  'month-first': 'Month first: 01/31',
};
export const DECIMAL_MARKS = { '': 'Work it out', point: 'A point: 1.5', comma: 'A comma: 1,5' };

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
export function readMapping(values: Values, headers: readonly string[]): Mapping {
  return {
    columns: headers.map((header, position) => ({
      header,
      role: values.choice(`role.${position}`, COLUMN_ROLES),
      values: readCodes(values.lines(`codes.${position}`), header),
    })),
    dateOrder: values.choice('dateOrder', DATE_ORDERS) || undefined,
    decimal: values.choice('decimal', DECIMAL_MARKS) || undefined,
    encoding: values.optionalText('encoding'),
    sheet: values.optionalText('sheet'),
  };
}
