import { useState } from 'react';
import type { ReactNode } from 'react';
import type { Import, Schemas } from '../api/types';
import { CheckField, Options, SelectField, TextField } from '../ui/fields';
import { CALENDARS, codesText, DATE_ORDERS, DECIMAL_MARKS, FILTERS, WEEK_NUMBERS } from './mapping';
import type { Mapping } from './mapping';
import { CODE_EXAMPLES, COLUMN_ROLES } from './roles';
import type { ColumnRole } from './roles';

interface RoleProps {
  readonly column: Schemas['SampledColumn'] & { readonly position: number };
  readonly roles: readonly ColumnRole[];
  readonly initial?: Mapping | null;
}

export function RoleFields({
  column: { header, position, role: found },
  roles,
  initial,
}: RoleProps): ReactNode {
  const [role, setRole] = useState(found);
  const example = CODE_EXAMPLES[role];
  const codes = initial?.columns.find((column) => column.header === header)?.values;
  return (
    <div className="stack tight">
      <select
        className="input"
        name={`role.${position}`}
        aria-label={`What “${header}” holds`}
        value={role}
        onChange={({ target }) => setRole(target.value as ColumnRole)}
      >
        <Options choices={roles.map((choice) => [choice, COLUMN_ROLES[choice]] as const)} />
      </select>
      {example && (
        <details className="small" open={Boolean(codes?.length)}>
          <summary>It has codes of its own</summary>
          <textarea
            className="input"
            name={`codes.${position}`}
            aria-label={`Codes of “${header}”, one on each line`}
            placeholder={example}
            defaultValue={codesText(codes)}
          />
        </details>
      )}
    </div>
  );
}

export function FilterFields({
  column: { header, position },
  initial,
}: Omit<RoleProps, 'roles'>): ReactNode {
  const { only, except } = initial?.columns.find((column) => column.header === header) ?? {};
  const [filter, setFilter] = useState(only?.length ? 'only' : except?.length ? 'except' : '');
  return (
    <div className="stack tight">
      <select
        className="input"
        name={`filter.${position}`}
        aria-label={`Which rows to read, by “${header}”`}
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
      >
        <Options choices={FILTERS} />
      </select>
      {filter !== '' && (
        <textarea
          className="input"
          name={`filtered.${position}`}
          aria-label={`Values of “${header}” to filter by, one on each line`}
          placeholder="One value on each line"
          required
          defaultValue={(only ?? except)?.join('\n')}
        />
      )}
    </div>
  );
}

export function FormatFields({
  kind,
  initial,
}: {
  kind: Import['kind'];
  initial?: Mapping | null;
}): ReactNode {
  return (
    <div className="fields">
      <SelectField
        name="dateOrder"
        label="Dates"
        choices={DATE_ORDERS}
        initial={initial?.dateOrder}
      />
      <SelectField
        name="decimal"
        label="Decimals"
        choices={DECIMAL_MARKS}
        initial={initial?.decimal}
      />
      <SelectField
        name="calendar"
        label="Calendar"
        choices={CALENDARS}
        initial={initial?.calendar}
      />
      <SelectField
        name="weekNumbers"
        label="Week numbers"
        choices={WEEK_NUMBERS}
        initial={initial?.weekNumbers}
      />
      <TextField name="sheet" label="Sheet of the workbook" optional initial={initial?.sheet} />
      <TextField
        name="encoding"
        label="Encoding"
        hint="Such as windows-1252."
        optional
        initial={initial?.encoding}
      />
      {kind === 'listening' && (
        <TextField
          name="eventThresholds"
          label="Events a week that count as engaged"
          hint="Only if each row is a visit, a dose or a purchase. Such as 1."
          optional
          initial={initial?.eventThresholds?.join(' ')}
        />
      )}
      <CheckField
        name="asWritten"
        label="Take in what looks like a slip"
        hint="Such as a week far from the others or not yet over, or dates that look swapped. For this file only."
      />
    </div>
  );
}
