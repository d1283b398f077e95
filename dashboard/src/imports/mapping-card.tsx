import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import { refreshAll } from '../api/query-client';
import type { Import, Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { Table } from '../desk/table';
import { Button } from '../ui/button';
import { Options, SelectField, TextField } from '../ui/fields';
import { Form } from '../ui/form';
import { Notice } from '../ui/notice';
import { Loaded } from '../ui/states';
import type { Values } from '../ui/values';
import { SAMPLES_COLUMN, useSample } from './columns-card';
import { codesText, DATE_ORDERS, DECIMAL_MARKS, readMapping } from './mapping';
import type { Mapping } from './mapping';
import { CODE_EXAMPLES, COLUMN_ROLES } from './roles';
import type { ColumnRole } from './roles';

interface RoleProps {
  readonly column: Schemas['SampledColumn'] & { readonly position: number };
  readonly roles: readonly ColumnRole[];
  readonly initial?: Mapping | null;
}

function RoleFields({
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

function FormatFields({ initial }: { initial?: Mapping | null }): ReactNode {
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
      <TextField name="sheet" label="Sheet of the workbook" optional initial={initial?.sheet} />
      <TextField
        name="encoding"
        label="Encoding"
        hint="Such as windows-1252."
        optional
        initial={initial?.encoding}
      />
    </div>
  );
}

interface Props {
  readonly upload: Import;
  /** What was last tried for this file, if anything. */
  readonly tried?: Mapping;
  readonly onTried: (mapping: Mapping) => void;
  readonly onCancel?: () => void;
}

export function MappingCard({ upload, tried, onTried, onCancel }: Props): ReactNode {
  const saved = useApi('get', '/api/v1/programs/{id}/mappings', byId(useProgram().id));
  const sample = useSample(upload);
  if (sample.isPending) return null;
  // A file that could not be opened has no columns, and may need only its sheet or encoding named.
  const { columns = [], roles = [], missing = [] } = sample.data ?? {};
  const rows = columns
    .filter(({ mappable }) => mappable)
    .map((column, position) => ({ ...column, position }));
  const check = async (values: Values): Promise<void> => {
    const mapping = readMapping(
      values,
      rows.map(({ header }) => header),
    );
    await api.POST('/api/v1/imports/{id}/apply', {
      ...byId(upload.id),
      body: { mapping, preview: true },
    });
    await refreshAll();
    onTried(mapping);
  };
  return (
    <Card
      title="Say what each column holds"
      about="Once the file is imported, Callplan remembers this for later files of its kind."
    >
      <Loaded query={saved}>
        {({ items }) => {
          const initial = tried ?? items.find(({ kind }) => kind === upload.kind)?.mapping;
          return (
            <Form
              submit="Check the file again"
              onSubmit={check}
              otherActions={onCancel && <Button onClick={onCancel}>Cancel</Button>}
            >
              {missing.length > 0 && (
                <Notice tone="warning">
                  One column must be {missing.map((role) => `“${COLUMN_ROLES[role]}”`).join(' or ')}
                  .
                </Notice>
              )}
              {rows.length > 0 && (
                <Table
                  label="Columns"
                  rows={rows}
                  rowKey={({ position }) => position}
                  columns={[
                    { title: 'Column', cell: ({ header }) => <bdi>{header}</bdi> },
                    SAMPLES_COLUMN,
                    {
                      title: 'It holds',
                      cell: (column) => <RoleFields {...{ column, roles, initial }} />,
                    },
                  ]}
                />
              )}
              <FormatFields initial={initial} />
            </Form>
          );
        }}
      </Loaded>
    </Card>
  );
}
