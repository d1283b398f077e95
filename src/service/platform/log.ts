import type { LoggerService } from '@nestjs/common';
import { destination, pino, stdTimeFunctions } from 'pino';
import type { DestinationStream, Logger } from 'pino';

const STANDARD_ERROR = 2;
const MOST_WAITING_BYTES = 2 ** 22;

/** A failed query carries its parameters, which may be names and phones, so only these are kept. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  const { code } = error as NodeJS.ErrnoException;
  return { type: error.name, message: error.message, code, stack: error.stack };
}

/**
 * A log on a full disk must not stop the service, so lines wait for room, up to a limit.
 * Writing is synchronous because the asynchronous stream retries for ever when the process exits.
 */
function standardError(): DestinationStream {
  return destination({ dest: STANDARD_ERROR, sync: true, maxLength: MOST_WAITING_BYTES }).on(
    'error',
    () => undefined,
  );
}

/** One JSON object per line. It also takes Nest's own messages. */
export class Log implements LoggerService {
  readonly pino: Logger;

  constructor(level: string, stream = standardError()) {
    const formatters = { level: (label: string) => ({ level: label }) };
    this.pino = pino({ level, formatters, timestamp: stdTimeFunctions.isoTime }, stream);
  }

  info(message: string, facts: object = {}): void {
    this.pino.info(facts, message);
  }

  fault(message: string, error: unknown, facts: object = {}): void {
    this.pino.error({ ...facts, error: describeError(error) }, message);
  }

  log(message: unknown): void {
    this.pino.debug(String(message));
  }

  warn(message: unknown): void {
    this.pino.warn(String(message));
  }

  error(message: unknown): void {
    this.pino.error(String(message));
  }
}
