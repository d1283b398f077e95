import { Timer } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import type { Job } from '../api/types';
import { Filter } from '../desk/filters';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import { inWords } from '../desk/words';
import { formatPercent, formatTime } from '../i18n/format';
import { useProgramNames } from '../programs/programs';
import { Badge } from '../ui/notice';
import type { Tone } from '../ui/notice';
import { Empty } from '../ui/states';
import { keysOf } from '../ui/values';
import { CancelJob } from './job-progress';
import { isUnderWay, stageOf } from './jobs';

const REFRESH_MS = 2000;

const TONES: Record<Job['status'], Tone> = {
  queued: 'neutral',
  running: 'warning',
  succeeded: 'good',
  failed: 'bad',
  cancelled: 'neutral',
};

function detailOf(job: Job): string {
  if (isUnderWay(job)) return `${stageOf(job)} · ${formatPercent(job.progress)}`;
  if (job.error) return job.error;
  if (!job.startedAt || !job.endedAt) return '';
  const seconds = (Date.parse(job.endedAt) - Date.parse(job.startedAt)) / 1000;
  const retries = job.setbacks.length > 0 ? ` Tried again after: ${job.setbacks.join(' ')}` : '';
  return `Took ${seconds.toFixed(1)} s.${retries}`;
}

export default function JobsPage(): ReactNode {
  const [status, setStatus] = useState<Job['status']>();
  const programName = useProgramNames();
  return (
    <Page title="Jobs" about="Imports, training and other work that runs in the background.">
      <Card>
        <div className="row">
          <Filter
            label="Status"
            all="Any status"
            choices={keysOf(TONES).map((key) => [key, inWords(key)])}
            value={status}
            onChange={setStatus}
          />
        </div>
        <PagedTable<Job>
          label="Jobs"
          scope={[status]}
          request={(page) => api.GET('/api/v1/jobs', { params: { query: { ...page, status } } })}
          refreshMs={REFRESH_MS}
          rowKey={({ id }) => id}
          empty={<Empty icon={Timer} title="No jobs to show" />}
          columns={[
            {
              title: 'Job',
              cell: (job) => <Lines main={inWords(job.kind)} under={programName(job.programId)} />,
            },
            {
              title: 'Started',
              cell: (job) => <Lines main={formatTime(job.createdAt)} under={job.createdBy} />,
            },
            {
              title: 'Status',
              cell: (job) => <Badge tone={TONES[job.status]}>{inWords(job.status)}</Badge>,
            },
            { title: 'Details', kind: 'prose', cell: detailOf },
            {
              title: 'Actions',
              kind: 'actions',
              cell: (job) => isUnderWay(job) && <CancelJob job={job} />,
            },
          ]}
        />
      </Card>
    </Page>
  );
}
