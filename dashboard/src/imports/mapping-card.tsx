import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import { refreshAll } from '../api/query-client';
import type { Import } from '../api/types';
import { useLeadsAs, useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { Table } from '../desk/table';
import { Button } from '../ui/button';
import { Form } from '../ui/form';
import { Notice } from '../ui/notice';
import { Loaded } from '../ui/states';
import type { Values } from '../ui/values';
import { SAMPLES_COLUMN, useSample } from './columns-card';
import { readMapping } from './mapping';
import type { Mapping } from './mapping';
import { FilterFields, FormatFields, RoleFields } from './mapping-fields';
import { COLUMN_ROLES } from './roles';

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
  const isRemembered = useLeadsAs('coordinator');
  if (sample.isPending) return null;
  // A file that could not be opened has no columns, and may need only its sheet or encoding named.
  const { columns = [], roles = [], missing = [] } = sample.data ?? {};
  const rows = columns
    .filter(({ mappable }) => mappable)
    .map((column, position) => ({ ...column, position }));
  const check = async (values: Values, initial?: Mapping | null): Promise<void> => {
    const mapping = readMapping(values, rows, initial);
    await api.POST('/api/v1/imports/{id}/apply', {
      ...byId(upload.id),
      body: { mapping, preview: true, asWritten: values.checked('asWritten') },
    });
    await refreshAll();
    onTried(mapping);
  };
  return (
    <Card
      title="Say what each column holds"
      about={
        isRemembered
          ? 'Once the file is imported, Callplan remembers this for later files of its kind.'
          : 'This is for this file alone. Only a coordinator for all sites, or an admin, can set how later files are read.'
      }
    >
      <Loaded query={saved}>
        {({ items }) => {
          const initial = tried ?? items.find(({ kind }) => kind === upload.kind)?.mapping;
          return (
            <Form
              submit="Check the file again"
              onSubmit={(values) => check(values, initial)}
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
                    { title: 'Read', cell: (column) => <FilterFields {...{ column, initial }} /> },
                  ]}
                />
              )}
              <FormatFields kind={upload.kind} initial={initial} />
            </Form>
          );
        }}
      </Loaded>
    </Card>
  );
}
