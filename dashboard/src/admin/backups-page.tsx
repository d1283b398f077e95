import { DatabaseBackup, Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import type { Column } from '../desk/table';
import { formatBytes, formatTime } from '../i18n/format';
import { ActionButton } from '../ui/action-button';
import { Notice } from '../ui/notice';
import { Empty, Loaded } from '../ui/states';
import { LatestRestore } from './latest-restore';

type Backup = Schemas['Backup'];

const KINDS: Record<Backup['kind'], string> = { scheduled: 'On schedule', manual: 'By an admin' };

// A link lets the browser stream the file, which may be larger than its memory.
function DownloadLink({ name }: Backup): ReactNode {
  return (
    <a className="button quiet" href={`/api/v1/backups/${encodeURIComponent(name)}`} download>
      <Download />
      Download
    </a>
  );
}

const COLUMNS: Column<Backup>[] = [
  { title: 'Taken', cell: ({ takenAt }) => formatTime(takenAt) },
  { title: 'How', cell: ({ kind }) => KINDS[kind] },
  { title: 'Size', kind: 'number', cell: ({ size }) => formatBytes(size) },
  { title: 'Actions', kind: 'actions', cell: (backup) => <DownloadLink {...backup} /> },
];

function Schedule({ enabled, everyHours, keep, lastError }: Schemas['BackupSchedule']): ReactNode {
  if (lastError) return <Notice tone="bad">The last backup failed. {lastError}</Notice>;
  if (!enabled) {
    return (
      <Notice tone="warning">
        No backups are scheduled. Whoever runs the service can turn them on.
      </Notice>
    );
  }
  return (
    <Notice tone="good">
      A backup is taken every {everyHours === 1 ? 'hour' : `${everyHours} hours`}. The last {keep}{' '}
      are kept.
    </Notice>
  );
}

export default function BackupsPage(): ReactNode {
  const backUp = (
    <ActionButton
      look="primary"
      icon={DatabaseBackup}
      action={() => api.POST('/api/v1/backups')}
      done="Backup taken"
    >
      Back up now
    </ActionButton>
  );
  return (
    <Page
      title="Backups"
      about="A backup holds every name, phone and note, unencrypted. Keep each copy safe."
      actions={backUp}
    >
      <LatestRestore />
      <Loaded query={useApi('get', '/api/v1/backup-schedule')}>
        {(schedule) => <Schedule {...schedule} />}
      </Loaded>
      <Card>
        <PagedTable
          label="Backups"
          request={(query) => api.GET('/api/v1/backups', { params: { query } })}
          rowKey={({ name }) => name}
          empty={<Empty icon={DatabaseBackup} title="No backups yet" />}
          columns={COLUMNS}
        />
      </Card>
    </Page>
  );
}
