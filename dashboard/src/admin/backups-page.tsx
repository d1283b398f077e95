import { DatabaseBackup } from 'lucide-react';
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
import { DownloadBackup } from './download-backup';
import { LatestRestore } from './latest-restore';

type Backup = Schemas['Backup'];

const KINDS: Record<Backup['kind'], string> = {
  scheduled: 'On schedule',
  manual: 'By an admin',
  safety: 'Before a restore',
};

const COLUMNS: Column<Backup>[] = [
  { title: 'Taken', cell: ({ takenAt }) => formatTime(takenAt) },
  { title: 'How', cell: ({ kind }) => KINDS[kind] },
  { title: 'Size', kind: 'number', cell: ({ size }) => formatBytes(size) },
  { title: 'Actions', kind: 'actions', cell: (backup) => <DownloadBackup name={backup.name} /> },
];

function Schedule(schedule: Schemas['BackupSchedule']): ReactNode {
  const { enabled, everyHours, keep, keepDays, lastError } = schedule;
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
      are kept, for {keepDays === 1 ? 'a day' : `${keepDays} days`} at most. The newest is never
      deleted.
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
      about="A backup holds every name, phone and note, so each download is encrypted with a passphrase."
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
