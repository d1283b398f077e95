import type { OnProgress } from '../../engine/contracts/learner.js';
import type { Actor, Role } from '../access/principal.js';
import type { Db } from '../platform/database/sql.js';
import type { Job, Lane } from './job.entity.js';
import type { PartKind, Parts } from './parts.js';

/** Proof that a job ended through `commit`. */
export interface Committed {
  readonly committed: true;
}

export interface JobContext {
  readonly id: string;
  readonly programId: string;
  /** Whoever asked for the job, at the present time. */
  readonly actor: Actor;
  /** For reading. Keep each statement short: on the embedded database, callers wait for it. */
  readonly db: Db;
  readonly progress: OnProgress;
  readonly parts: Parts;
  /** A short transaction for work that stays invisible. It fails if the job is no longer ours. */
  stage<T>(work: (tx: Db) => Promise<T>): Promise<T>;
  /** The transaction that makes the work visible and ends the job, so that it happens once. */
  commit(work: (tx: Db) => Promise<object>): Promise<Committed>;
}

/** Work that runs in a thread of its own, and may be cut short or repeated at any point. */
export interface JobKind<Payload extends object = object> {
  readonly name: string;
  readonly lane: Lane;
  readonly roles: readonly Role[];
  /** Whether an alert, which may go to a webhook, can quote why it failed. */
  readonly errorsNameNobody?: boolean;
  /** An InputError fails the job with its message. Any other error is retried. */
  run(job: JobContext, payload: Payload): Promise<Committed>;
  /** Tidies up, in the transaction that marks the job failed or cancelled. */
  abandon?(tx: Db, payload: Payload, ended: Job): Promise<void>;
}

export class JobKinds {
  private readonly byName: Map<string, JobKind>;

  constructor(
    kinds: readonly JobKind[],
    private readonly parts: readonly PartKind[] = [],
  ) {
    this.byName = new Map(kinds.map((kind) => [kind.name, kind]));
    if (this.byName.size < kinds.length) throw new Error('Two kinds of job share a name.');
  }

  named(name: string): JobKind {
    const kind = this.byName.get(name);
    if (!kind) throw new Error(`No handler is registered for jobs of kind "${name}".`);
    return kind;
  }

  partNamed(name: string): PartKind {
    const kind = this.parts.find((part) => part.name === name);
    if (!kind) throw new Error(`No handler is registered for parts of kind "${name}".`);
    return kind;
  }
}
