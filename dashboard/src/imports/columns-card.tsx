import type { ReactNode } from 'react';
import type { Import } from '../api/types';
import { Card } from '../desk/page';
import { Table } from '../desk/table';

export function ColumnsCard({ upload: { report } }: { upload: Import }): ReactNode {
  if (!report) return null;
  return (
    <Card title="Columns">
      <Table
        label="Columns"
        rows={report.columns}
        rowKey={({ header }) => header}
        columns={[
          { title: 'Column', cell: ({ header }) => <bdi>{header}</bdi> },
          { title: 'Read as', cell: ({ type }) => type },
        ]}
      />
    </Card>
  );
}
