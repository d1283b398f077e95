import type { ReactNode } from 'react';
import { api } from '../api/client';
import type { Import, Schemas } from '../api/types';
import { DownloadButton } from '../desk/download-button';
import { Card } from '../desk/page';
import { PagedTable } from '../desk/paged-table';

export function BadRowsCard({ upload }: { upload: Import }): ReactNode {
  const path = { id: upload.id };
  const download = (
    <DownloadButton
      request={() =>
        api.GET('/api/v1/imports/{id}/bad-rows/export', {
          params: { path, query: { format: 'xlsx' } },
          parseAs: 'blob',
        })
      }
    >
      Download bad rows
    </DownloadButton>
  );
  return (
    <Card title="Bad rows" about="Numbered as in your spreadsheet." actions={download}>
      <PagedTable<Schemas['BadRow']>
        label="Bad rows"
        scope={[upload.jobId]}
        pageSize={5}
        request={(query) => api.GET('/api/v1/imports/{id}/bad-rows', { params: { path, query } })}
        rowKey={({ row, column }) => `${row} ${column ?? ''}`}
        empty={<p className="muted">They are no longer kept.</p>}
        columns={[
          { title: 'Row', cell: ({ row }) => row },
          { title: 'Column', cell: ({ column }) => <bdi>{column ?? 'The whole row'}</bdi> },
          { title: 'Problem', cell: ({ message }) => message },
          {
            title: 'As written',
            kind: 'prose',
            cell: ({ cells }) => <bdi>{cells.join(' | ')}</bdi>,
          },
        ]}
      />
    </Card>
  );
}
