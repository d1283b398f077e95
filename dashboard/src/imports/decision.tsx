import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api, byId } from '../api/client';
import type { Import } from '../api/types';
import { useProgram } from '../desk/context';
import { counted } from '../desk/words';
import { useLists } from '../lists/lists';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { Notice } from '../ui/notice';

function Apply({ upload: { id, report } }: { upload: Import }): ReactNode {
  if (!report || report.rows === 0)
    return <Notice tone="bad">No row of this file can be imported.</Notice>;
  const skipBadRows = report.badRows > 0;
  const apply = (
    <ActionButton
      look={skipBadRows ? 'plain' : 'primary'}
      action={() => api.POST('/api/v1/imports/{id}/apply', { ...byId(id), body: { skipBadRows } })}
    >
      {skipBadRows
        ? `Import only the ${counted(report.rows, 'good row')}`
        : `Import ${counted(report.rows, 'row')}`}
    </ActionButton>
  );
  return (
    <Notice tone={skipBadRows ? 'warning' : 'neutral'} action={apply}>
      <strong>Nothing has been saved yet.</strong>{' '}
      {skipBadRows
        ? `${counted(report.badRows, 'row')} cannot be read. Mend the file and upload it again, or go on without.`
        : 'Check what Callplan understood, then import it.'}
    </Notice>
  );
}

function Imported({ isRepeat }: { isRepeat: boolean }): ReactNode {
  const isFirstRun = useLists(useProgram()).data?.items.length === 0;
  const next = (
    <Link to="/lists" className="button primary">
      {isFirstRun ? 'Next step' : 'Go to call lists'}
    </Link>
  );
  return (
    <Notice tone="good" action={next}>
      <strong>
        {isRepeat
          ? 'This file had already been imported, so nothing changed.'
          : 'The file has been imported.'}
      </strong>
    </Notice>
  );
}

/** Where an import stands, and what to do next. */
export function Decision({ upload }: { upload: Import }): ReactNode {
  const { status, report, error } = upload;
  if (status === 'applied' || status === 'repeated')
    return <Imported isRepeat={status === 'repeated'} />;
  if (status === 'reverted')
    return <Notice>This import was undone. Any opt-outs in it still hold.</Notice>;
  if (status === 'cancelled')
    return <Notice>This import was cancelled, and nothing was saved.</Notice>;
  if (status === 'previewed' || report?.badRows) return <Apply upload={upload} />;
  return (
    <Notice tone="bad">
      <strong>Nothing was imported.</strong> {error}
    </Notice>
  );
}

export function Undo({ upload }: { upload: Import }): ReactNode {
  return (
    <FormDialog
      trigger={<Button>Undo this import</Button>}
      title="Undo this import?"
      about="What it added or changed goes back to how it was. Anyone who opted out stays opted out."
      submit="Undo import"
      danger
      onSubmit={() => api.POST('/api/v1/imports/{id}/revert', byId(upload.id))}
    />
  );
}
