import { JOB_KINDS } from './job-kinds.js';
import { runTask } from './jobs/job-task.js';
import type { JobTask } from './jobs/job-task.js';
import { SCHEMA } from './schema.js';

export default function run(task: JobTask): Promise<string | undefined> {
  return runTask(task, SCHEMA, JOB_KINDS);
}
