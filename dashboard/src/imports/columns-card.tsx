import { useQuery } from '@tanstack/react-query';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, bodyOf, byId } from '../api/client';
import type { Import, Schemas } from '../api/types';
import { Card } from '../desk/page';
import { Lines, Table } from '../desk/table';
import type { Column } from '../desk/table';
import { inWords } from '../desk/words';
import { Button } from '../ui/button';
import { Badge } from '../ui/notice';
import { entriesOf } from '../ui/values';
import { COLUMN_ROLES } from './roles';

export const SAMPLES_COLUMN: Column<{ readonly samples?: readonly string[] }> = {
  title: 'First values',
  kind: 'prose',
  cell: ({ samples = [] }) =>
    samples.map((sample, position) => (
      <bdi key={position} className="sample">
        {sample}
      </bdi>
    )),
};

/** The service keeps a file's first cells only until the file is imported. */
export function useSample({ id, jobId, status }: Import): UseQueryResult<Schemas['ImportColumns']> {
  return useQuery({
    queryKey: ['sample', jobId],
    queryFn: () => bodyOf(api.GET('/api/v1/imports/{id}/columns', byId(id))),
    enabled: status === 'previewed' || status === 'failed',
  });
}

function meaningOf({ role, type }: Schemas['ImportColumn']): ReactNode {
  const label = entriesOf(COLUMN_ROLES).find(([known]) => known === role)?.[1] ?? inWords(role);
  return (
    <Lines
      main={label}
      under={type !== role && !type.includes(': ') && type !== 'left out' && type}
    />
  );
}

const CONFIDENCES = { sure: 'good', likely: 'neutral', doubtful: 'warning' } as const;

function confidenceOf({ confidence }: Schemas['ImportColumn']): ReactNode {
  return confidence && <Badge tone={CONFIDENCES[confidence]}>{inWords(confidence)}</Badge>;
}

export function ColumnsCard({
  upload,
  onChange,
}: {
  upload: Import;
  onChange?: () => void;
}): ReactNode {
  const sampled = useSample(upload).data?.columns;
  if (!upload.report) return null;
  const rows = upload.report.columns.map((column, position) => {
    return {
      ...column,
      position,
      samples: sampled?.find(({ header }) => header === column.header)?.samples,
    };
  });
  return (
    <Card
      title="How the columns were read"
      actions={onChange && <Button onClick={onChange}>Change columns</Button>}
    >
      <Table
        label="Columns"
        rows={rows}
        rowKey={({ position }) => position}
        columns={[
          { title: 'Column', cell: ({ header }) => <bdi>{header}</bdi> },
          sampled !== undefined && SAMPLES_COLUMN,
          { title: 'Read as', cell: meaningOf },
          { title: 'How sure', cell: confidenceOf },
          {
            title: 'Because',
            kind: 'prose',
            cell: ({ reason, type }) => <bdi>{reason ?? type}</bdi>,
          },
        ]}
      />
    </Card>
  );
}
