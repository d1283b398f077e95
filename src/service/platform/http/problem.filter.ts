import { STATUS_CODES } from 'node:http';
import { Catch, HttpStatus } from '@nestjs/common';
import type { ArgumentsHost, ExceptionFilter } from '@nestjs/common';
import { ApiSchema } from '@nestjs/swagger';
import type { Response } from 'express';
import { InputError } from '../../../engine/input-error.js';
import type { Log } from '../log.js';
import type { Plain } from '../plain.js';
import { IntegerField, ObjectField, TextField } from './fields.js';
import { conflict, Problem, Throttled } from './problem.js';
import { routeOf } from './route.js';

class FieldFault {
  @TextField({ about: 'A path such as siteBudgets.0.budget.' }) field!: string;
  @TextField() message!: string;
}

@ApiSchema({ name: 'Problem', description: 'RFC 9457.' })
export class ProblemDocument {
  @TextField() type!: string;
  @TextField() title!: string;
  @IntegerField() status!: number;
  @TextField({ about: 'A stable name for the cause.' }) code!: string;
  @TextField() detail!: string;
  @ObjectField(FieldFault, { list: true }) errors!: readonly FieldFault[];
}

/** The network's codes, and PostgreSQL's for a lost connection, a full disk and a shutdown. */
const OUTAGE_CODE = /^(ECONNREFUSED|ECONNRESET|ETIMEDOUT|EPIPE|08...|53...|57P0.)$/;
const DISK_FULL = '53100';
const OUTAGE_MESSAGE = /^(Connection terminated|timeout exceeded when trying to connect)/;
const DEADLOCK = '40P01';

const CLIENT_FAULTS = Object.values(HttpStatus).filter((status): status is HttpStatus =>
  /^4\d\d$/.test(String(status)),
);

/** Nest, Express and its body parser mark their own refusals with a status. */
function refusalStatus(error: Error): HttpStatus | undefined {
  const { status: given } = error as { status?: unknown };
  return CLIENT_FAULTS.find((status) => status === given);
}

function asProblem(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error;
  if (!(error instanceof Error)) return undefined;
  if (error instanceof InputError) {
    return new Problem(HttpStatus.BAD_REQUEST, 'invalid', error.message);
  }
  if ((error as NodeJS.ErrnoException).code === DEADLOCK) {
    return conflict('busy', 'Another change got in the way, and nothing was changed. Try again.');
  }
  const status = refusalStatus(error);
  if (status)
    return new Problem(
      status,
      status === HttpStatus.NOT_FOUND ? 'not_found' : 'invalid',
      error.message,
    );
  return undefined;
}

function asFault(error: unknown): Problem {
  const { code = '', message = '' } = error as Partial<NodeJS.ErrnoException>;
  if (code === DISK_FULL) {
    const detail = "The database's disk is full, so this was not saved.";
    return new Problem(HttpStatus.SERVICE_UNAVAILABLE, 'unavailable', detail);
  }
  return OUTAGE_CODE.test(code) || OUTAGE_MESSAGE.test(message)
    ? new Problem(HttpStatus.SERVICE_UNAVAILABLE, 'unavailable', 'The database is unavailable.')
    : new Problem(HttpStatus.INTERNAL_SERVER_ERROR, 'fault', 'Callplan failed. See its log.');
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const problem = asProblem(error);
    if (!problem) {
      const facts = { requestId: response.req.id, route: routeOf(response.req) };
      this.log.fault('request failed', error, facts);
    }
    if (response.headersSent) {
      response.destroy();
      return;
    }
    const { status, code, message: detail, errors } = problem ?? asFault(error);
    const title = STATUS_CODES[status] ?? 'Error';
    const document: Plain<ProblemDocument> = {
      type: 'about:blank',
      title,
      status,
      code,
      detail,
      errors,
    };
    if (status === HttpStatus.UNAUTHORIZED) response.set('WWW-Authenticate', 'Bearer');
    if (problem instanceof Throttled) response.set('Retry-After', String(problem.waitSeconds));
    response.status(status).type('application/problem+json').json(document);
  }
}
