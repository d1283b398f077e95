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
import { CheckField } from '../ui/fields';
import { Notice } from '../ui/notice';

function Apply({ upload: { id, report } }: { upload: Import }): ReactNode {
  if (!report || report.rows === 0)
    return <Notice tone="bad">No row of this file can be imported.</Notice>;
  const skipBadRows = report.badRows > 0;
  const { stopsMany, stopped = 0, suspended = 0 } = report;
  const label = skipBadRows
    ? `Import only the ${counted(report.rows, 'good row')}`
    : `Import ${counted(report.rows, 'row')}`;
  const send = (confirmStops?: boolean): Promise<unknown> =>
    api.POST('/api/v1/imports/{id}/apply', { ...byId(id), body: { skipBadRows, confirmStops } });
  const people = counted(stopped, 'person', 'people');
  const apply = stopsMany ? (
    <FormDialog
      trigger={<Button>{label}</Button>}
      title={`Stop calling ${people}?`}
      about="That is many for one file. A column that says who consents, read as who has opted out, would do this."
      submit={`Import, and stop ${people}`}
      danger
      onSubmit={() => send(true)}
    >
      <CheckField
        name="understood"
        label="They have opted out, are bereaved or have died"
        required
      />
    </FormDialog>
  ) : (
    <ActionButton look={skipBadRows ? 'plain' : 'primary'} action={() => send()}>
      {label}
    </ActionButton>
  );
  return (
    <Notice tone={skipBadRows || stopsMany || suspended > 0 ? 'warning' : 'neutral'} action={apply}>
      <strong>Nothing has been saved yet.</strong>{' '}
      {stopsMany && `It would stop ${people} for good. `}
      {suspended > 0 &&
        `It would suspend the ${counted(suspended, 'person', 'people')} missing from it. `}
      {skipBadRows
        ? `${counted(report.badRows, 'row')} cannot be read. Mend the file and upload it again, or go on without.`
        : 'Check what Callplan understood, then import it.'}
    </Notice>
  );
}

function Imported({ isRepeat, held }: { isRepeat: boolean; held: number }): ReactNode {
  const isFirstRun = useLists(useProgram()).data?.items.length === 0;
  const next =
    held > 0 ? (
      <Link to="/people" className="button primary">
        See who is held
      </Link>
    ) : (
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
    return <Imported isRepeat={status === 'repeated'} held={report?.held ?? 0} />;
  if (status === 'reverted') return <Notice>This import was undone.</Notice>;
  if (status === 'cancelled')
    return <Notice>This import was cancelled, and nothing was saved.</Notice>;
  if (status === 'previewed' || report?.badRows || report?.stopsMany || report?.suspended)
    return <Apply upload={upload} />;
  return (
    <Notice tone="bad">
      <strong>Nothing was imported.</strong> {error}
    </Notice>
  );
}
