import { useState } from 'react';
import type { ReactNode } from 'react';
import { byId, useApi } from '../api/client';
import type { Import } from '../api/types';
import { Page, Stat } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { counted } from '../desk/words';
import { formatCount, formatDate, formatTime } from '../i18n/format';
import { JobProgress, useJob } from '../jobs/job-progress';
import { isUnderWay } from '../jobs/jobs';
import { Notice } from '../ui/notice';
import { Loaded } from '../ui/states';
import { BadRowsCard } from './bad-rows-card';
import { ColumnsCard } from './columns-card';
import { Decision } from './decision';
import { KINDS, titleOf } from './imports';
import type { Mapping } from './mapping';
import { MappingCard } from './mapping-card';
import { Undo } from './undo';

function Changes({ report, status }: Import): ReactNode {
  if (!report) return null;
  const { rows, people, periods, added, changed, unchanged, badRows, erased } = report;
  const { stopped = 0, held = 0, suspended = 0, returned = 0 } = report;
  const landed = status === 'applied' || status === 'reverted';
  const span = periods
    ? `${formatDate(periods.first)} to ${formatDate(periods.last)}`
    : counted(people, 'person', 'people');
  return (
    <dl className="stats card">
      <Stat label="Good rows" value={formatCount(rows)} under={span} />
      <Stat label={landed ? 'Added' : 'To add'} value={formatCount(added)} />
      <Stat label={landed ? 'Changed' : 'To change'} value={formatCount(changed)} />
      <Stat label="Already the same" value={formatCount(unchanged)} />
      <Stat label="Bad rows" value={formatCount(badRows)} />
      {stopped > 0 && (
        <Stat
          label={landed ? 'Stopped' : 'To stop'}
          value={formatCount(stopped)}
          under="Never called again"
        />
      )}
      {held > 0 && (
        <Stat
          label={landed ? 'Held' : 'To hold'}
          value={formatCount(held)}
          under="Until a doubt is settled"
        />
      )}
      {suspended > 0 && (
        <Stat
          label={landed ? 'Suspended' : 'To suspend'}
          value={formatCount(suspended)}
          under="Missing from this register"
        />
      )}
      {returned > 0 && (
        <Stat
          label={landed ? 'Brought back' : 'To bring back'}
          value={formatCount(returned)}
          under="Missing before"
        />
      )}
      {erased > 0 && <Stat label="Left out" value={formatCount(erased)} under="Erased earlier" />}
    </dl>
  );
}

function Findings({ upload, onChange }: { upload: Import; onChange: () => void }): ReactNode {
  const { report, status } = upload;
  const isOpen = status === 'previewed' || status === 'failed';
  return (
    <>
      <Decision upload={upload} />
      <Changes {...upload} />
      <Remarks tone="warning" remarks={report?.warnings ?? []} />
      {report && report.badRows > 0 && <BadRowsCard upload={upload} />}
      <ColumnsCard upload={upload} onChange={isOpen ? onChange : undefined} />
      <Remarks tone="neutral" remarks={report?.notes ?? []} />
    </>
  );
}

/** The file is read, then mapped if need be, then previewed, then imported. */
function Stage({ upload }: { upload: Import }): ReactNode {
  const job = useJob(upload.jobId).data;
  const [isMapping, setMapping] = useState(false);
  const [tried, setTried] = useState<Mapping>();
  const undoing = job?.kind === 'revert';
  if (upload.status === 'pending' || (job && isUnderWay(job))) {
    return (
      <JobProgress
        key={upload.jobId}
        jobId={upload.jobId}
        title={undoing ? 'Undoing the import' : 'Reading the file'}
      />
    );
  }
  const isUnread = upload.status === 'failed' && !upload.report;
  const onTried = (mapping: Mapping): void => {
    setTried(mapping);
    setMapping(false);
  };
  return (
    <>
      {undoing && job.error && <Notice tone="bad">It could not be undone. {job.error}</Notice>}
      {!isMapping && <Findings upload={upload} onChange={() => setMapping(true)} />}
      {(isMapping || isUnread) && (
        <MappingCard
          key={upload.jobId}
          {...{ upload, tried, onTried }}
          onCancel={isUnread ? undefined : () => setMapping(false)}
        />
      )}
    </>
  );
}

export function ImportPage({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useApi('get', '/api/v1/imports/{id}', byId(id))}>
      {(upload) => (
        <Page
          title={titleOf(upload)}
          about={`${KINDS[upload.kind].title}, uploaded by ${upload.createdBy} on ${formatTime(upload.createdAt)}.`}
          back={{ to: '/imports', label: 'Imports' }}
          actions={
            (upload.status === 'applied' || upload.status === 'reverted') && (
              <Undo upload={upload} />
            )
          }
        >
          <Stage upload={upload} />
        </Page>
      )}
    </Loaded>
  );
}
