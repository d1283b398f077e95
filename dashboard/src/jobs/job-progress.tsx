import type { UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import { refreshAll } from '../api/query-client';
import type { Job } from '../api/types';
import { useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { formatPercent, formatTime } from '../i18n/format';
import { ActionButton } from '../ui/action-button';
import { Notice } from '../ui/notice';
import { ProgressBar } from '../ui/progress-bar';
import { Loaded } from '../ui/states';
import { isUnderWay, POLL_MS, stageOf } from './jobs';

const LATEST_JOBS = 5;

export function CancelJob({ job }: { job: Job }): ReactNode {
  return (
    <ActionButton action={() => api.POST('/api/v1/jobs/{id}/cancel', byId(job.id))}>
      Cancel
    </ActionButton>
  );
}

/** Follows a job. When it ends, everything in view is fetched again. */
export function useJob(jobId: string): UseQueryResult<Job, unknown> {
  const query = useApi('get', '/api/v1/jobs/{id}', byId(jobId), {
    refetchInterval: ({ state }) => (!state.data || isUnderWay(state.data) ? POLL_MS : false),
  });
  const ended = query.data !== undefined && !isUnderWay(query.data);
  useEffect(() => {
    if (ended) void refreshAll();
  }, [jobId, ended]);
  return query;
}

export function JobProgress({ jobId, title }: { jobId: string; title: string }): ReactNode {
  const query = useJob(jobId);
  return (
    <Loaded query={query}>
      {(job) => (
        <Card
          title={title}
          about={`${stageOf(job)} · ${formatPercent(job.progress)}. It carries on if you leave this page.`}
          actions={isUnderWay(job) && <CancelJob job={job} />}
        >
          <ProgressBar label={title} share={job.status === 'queued' ? null : job.progress} />
        </Card>
      )}
    </Loaded>
  );
}

interface JobsProps {
  readonly kind: string;
  readonly title: string;
  /** On the page of one tuning or trial, its id, so that another's jobs are not shown as its own. */
  readonly subjectId?: string;
}

function useLatestJobs({ kind, subjectId }: JobsProps): Job[] {
  const query = { programId: useProgram().id, kind, subjectId, limit: LATEST_JOBS };
  return useApi('get', '/api/v1/jobs', { params: { query } }).data?.items ?? [];
}

export function JobsUnderWay(props: JobsProps): ReactNode {
  return useLatestJobs(props)
    .filter(isUnderWay)
    .map(({ id }) => <JobProgress key={id} jobId={id} title={props.title} />);
}

/** The program's jobs of one kind that are under way, or else how the last one fell short. */
export function LatestJobs(props: JobsProps): ReactNode {
  const last = useLatestJobs(props).at(0);
  return (
    <>
      <JobsUnderWay {...props} />
      {last?.status === 'failed' && (
        <Notice tone="bad">
          The run of {formatTime(last.createdAt)} failed. {last.error}
        </Notice>
      )}
      {last?.status === 'cancelled' && (
        <Notice>The run of {formatTime(last.createdAt)} was cancelled.</Notice>
      )}
    </>
  );
}
