import { QueryRunnerAlreadyReleasedError } from 'typeorm';
import { InputError } from '../../../engine/input-error.js';

/** The network's codes, and PostgreSQL's for a lost connection and a shutdown. */
const LOST_CODE = /^(ECONNREFUSED|ECONNRESET|ETIMEDOUT|EPIPE|08...|57P0.)$/;
const NOT_ALLOWED = '42501';

/** For the command line: says what to do about an error that is the server's, and not a fault. */
export function explainServerError(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof InputError) return error;
  const { message, code = '' } = error as NodeJS.ErrnoException;
  if (code === NOT_ALLOWED) {
    return new InputError(
      `The role in DATABASE_URL lacks a privilege: ${message}. Make it the owner of the database.`,
    );
  }
  const isLost =
    LOST_CODE.test(code) ||
    message.startsWith('Connection terminated') ||
    error instanceof QueryRunnerAlreadyReleasedError;
  if (!isLost) return error;
  return new InputError(
    'The database stopped answering. Check the server and the network, and try again.',
  );
}
