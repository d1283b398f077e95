import { FileSpreadsheet } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useRoute } from 'wouter';
import { api } from '../api/client';
import type { Import } from '../api/types';
import { useProgram } from '../desk/context';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import type { Column } from '../desk/table';
import { formatCount, formatTime } from '../i18n/format';
import { Empty } from '../ui/states';
import { ImportPage } from './import-page';
import { ImportBadge, importPath, KINDS, titleOf } from './imports';
import { UploadCard } from './upload-card';
import { WeeksCard } from './weeks-card';

const COLUMNS: Column<Import>[] = [
  {
    title: 'File',
    cell: (upload) => (
      <Lines
        main={<Link to={importPath(upload.id)}>{titleOf(upload)}</Link>}
        under={KINDS[upload.kind].title}
      />
    ),
  },
  {
    title: 'Uploaded',
    cell: ({ createdAt, createdBy }) => <Lines main={formatTime(createdAt)} under={createdBy} />,
  },
  { title: 'Status', cell: (upload) => <ImportBadge {...upload} /> },
  { title: 'Good rows', kind: 'number', cell: ({ report }) => report && formatCount(report.rows) },
  {
    title: 'Bad rows',
    kind: 'number',
    cell: ({ report }) => report && formatCount(report.badRows),
  },
];

function ImportsPage(): ReactNode {
  const path = { id: useProgram().id };
  return (
    <Page title="Imports" about="You see what a file would change before anything is saved.">
      <UploadCard />
      <Card title="Earlier imports">
        <PagedTable
          label="Imports"
          scope={[path]}
          pageSize={10}
          request={(query) => api.GET('/api/v1/programs/{id}/imports', { params: { path, query } })}
          rowKey={({ id }) => id}
          empty={<Empty icon={FileSpreadsheet} title="Nothing has been imported yet" />}
          columns={COLUMNS}
        />
      </Card>
      <WeeksCard />
    </Page>
  );
}

export default function ImportPages(): ReactNode {
  const [, opened] = useRoute('/imports/:importId');
  return opened ? <ImportPage key={opened.importId} id={opened.importId} /> : <ImportsPage />;
}
