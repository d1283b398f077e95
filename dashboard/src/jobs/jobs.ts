import { api, bodyOf, byId } from '../api/client';
import type { Job } from '../api/types';
import { UserError } from '../ui/explain';
import { inWords } from '../desk/words';

export const POLL_MS = 600;

export function isUnderWay({ status }: Job): boolean {
  return status === 'queued' || status === 'running';
}

export function stageOf({ status, stage }: Job): string {
  return status === 'queued' ? 'Waiting its turn' : inWords(stage ?? 'starting');
}

/** Waits for a short job, and gives what its result holds under `key`. */
export async function resultOf(
  accepted: Promise<{ data?: { jobId: string } }>,
  key: string,
): Promise<string> {
  const { jobId } = await bodyOf(accepted);
  for (;;) {
    const job = await bodyOf(api.GET('/api/v1/jobs/{id}', byId(jobId)));
    if (job.status === 'succeeded') return String(job.result?.[key]);
    if (!isUnderWay(job)) throw new UserError(job.error ?? 'It was cancelled.');
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
