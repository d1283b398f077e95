import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import { Card, Facts } from '../desk/page';
import { formatCount, formatTime } from '../i18n/format';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { useLatestRestore } from './restores';

function Confirm({ id }: { id: string }): ReactNode {
  return (
    <FormDialog
      trigger={<Button look="primary">Confirm the restore</Button>}
      title="Let lists resume?"
      about="First enter any opt-out, bereavement or death since the backup that Callplan does not know of. Callers will see their lists again at once."
      submit="Resume lists"
      done="Lists have resumed"
      onSubmit={() => api.POST('/api/v1/restores/{id}/confirm', byId(id))}
    />
  );
}

export function LatestRestore(): ReactNode {
  const restore = useLatestRestore();
  if (!restore) return null;
  const { confirmedAt, confirmedBy } = restore;
  return (
    <Card
      title={`Restored on ${formatTime(restore.restoredAt)}`}
      about={`From a backup taken on ${formatTime(restore.backupTakenAt)}.`}
      actions={!confirmedAt && <Confirm id={restore.id} />}
    >
      {restore.warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      <Facts
        facts={[
          ['Opt-outs, bereavements and deaths reapplied', formatCount(restore.stopsReapplied)],
          ['Other statuses reapplied', formatCount(restore.statusesReapplied)],
          ['Erasures reapplied', formatCount(restore.erasuresReapplied)],
          ['New or changed users carried over', formatCount(restore.accountsCarriedOver)],
          ['Jobs cancelled', formatCount(restore.jobsCancelled)],
          ['Copy of what it replaced', restore.safetyCopy],
          ['Confirmed', confirmedAt && `${formatTime(confirmedAt)}, by ${confirmedBy ?? ''}`],
        ]}
      />
    </Card>
  );
}
