import type { MessagePort } from 'node:worker_threads';
import type { Progress } from '../../engine/contracts/learner.js';
import { InputError } from '../../engine/input-error.js';
import { connect } from '../platform/database/connect.js';
import type { Schema } from '../platform/database/connect.js';
import type { ThreadAddress } from '../platform/database/database.js';
import { Attempt, LeaseLost } from './job-context.js';
import type { JobKinds } from './job-kind.js';
import type { Job } from './job.entity.js';
import type { TakenPart } from './part-table.js';
import { doPart, Parts } from './parts.js';

const REPORT_EVERY_MS = 100;

/** A job, and whether other threads might help with it; or one part of a job that runs elsewhere. */
export type Work = { readonly job: Job; readonly shared: boolean } | { readonly part: TakenPart };

/** What a thread is sent. */
export interface JobTask {
  readonly work: Work;
  readonly address: ThreadAddress;
  readonly progressPort: MessagePort;
}

function reporter(port: MessagePort): (progress: Progress) => void {
  let reportedAt = -Infinity;
  let stage = '';
  return (progress) => {
    if (progress.stage === stage && performance.now() - reportedAt < REPORT_EVERY_MS) return;
    reportedAt = performance.now();
    stage = progress.stage;
    port.postMessage(progress);
  };
}

/** Runs a job in this thread. Returns the reason if its input was refused. */
export async function runTask(
  { work, address, progressPort }: JobTask,
  schema: Schema,
  kinds: JobKinds,
): Promise<string | undefined> {
  const source = await connect(address, schema);
  try {
    if ('part' in work) {
      await doPart(source.manager, work.part, kinds.partNamed(work.part.kind));
    } else {
      const { job, shared } = work;
      const parts = new Parts(job, source.manager, shared);
      const attempt = new Attempt(job, source, reporter(progressPort), parts);
      await kinds.named(job.kind).run(attempt, job.payload);
    }
    return undefined;
  } catch (error) {
    if (error instanceof LeaseLost) return undefined;
    if (error instanceof InputError) return error.message;
    throw error;
  } finally {
    await source.destroy();
    if ('door' in address) address.door.close();
  }
}
