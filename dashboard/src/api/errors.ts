import type { Schemas } from './types';

type Problem = Partial<Schemas['Problem']>;

export const UNAUTHORIZED = 401;
const FIRST_SERVER_ERROR = 500;
const TRY_AGAIN_STATUSES = [408, 429];

/** The service answered, and the answer was no. */
export class ApiError extends Error {
  readonly code?: string;
  readonly faults: NonNullable<Problem['errors']>;

  constructor(
    readonly status: number,
    problem: Problem,
  ) {
    super(problem.detail);
    this.code = problem.code;
    this.faults = problem.errors ?? [];
  }
}

/** No answer came from the service. A proxy or a captive portal may have answered in its place. */
export class Unreachable extends Error {}

export function isLoggedOut(error: unknown): boolean {
  return error instanceof ApiError && error.status === UNAUTHORIZED;
}

/** Whether sending the same request again would get the same answer. */
export function isRefusal(error: unknown): error is ApiError {
  if (!(error instanceof ApiError)) return false;
  return error.status < FIRST_SERVER_ERROR && !TRY_AGAIN_STATUSES.includes(error.status);
}
