import { HttpStatus } from '@nestjs/common';
import { InputError } from '../../../engine/input-error.js';
import { counted, shortened } from '../../../files/report.js';

const LONGEST_FIELD = 100;
const LONGEST_MESSAGE = 1_000;

export interface FieldFault {
  readonly field: string;
  readonly message: string;
}

/** A refusal, with the status and the stable code that it has over HTTP. */
export class Problem extends InputError {
  constructor(
    readonly status: HttpStatus,
    readonly code: string,
    detail: string,
    readonly errors: readonly FieldFault[] = [],
  ) {
    super(detail);
  }
}

export class Throttled extends Problem {
  constructor(
    cause: string,
    readonly waitSeconds: number,
  ) {
    const detail = `${cause} Try again in ${counted(waitSeconds, 'second')}.`;
    super(HttpStatus.TOO_MANY_REQUESTS, 'throttled', detail);
  }
}

/** A fault may quote what was sent, which can be megabytes long. */
export function invalidFields(found: readonly FieldFault[]): Problem {
  const faults = found.map(({ field, message }) => ({
    field: shortened(field, LONGEST_FIELD),
    message: shortened(message, LONGEST_MESSAGE),
  }));
  const detail = faults.map(({ field, message }) => `${field} ${message}.`).join(' ');
  return new Problem(HttpStatus.BAD_REQUEST, 'invalid', detail, faults);
}

/** `message` continues a sentence that starts with the field's name. */
export function invalid(field: string, message: string): Problem {
  return invalidFields([{ field, message }]);
}

/** Runs one of the engine's or the readers' checks, and lays its refusal at a field. */
export function checkField<T>(field: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof Problem) throw error;
    throw invalid(field, `is not valid. ${error.message.replace(/\.$/, '')}`);
  }
}

export function unauthorized(detail: string): Problem {
  return new Problem(HttpStatus.UNAUTHORIZED, 'unauthorized', detail);
}

export function forbidden(detail: string): Problem {
  return new Problem(HttpStatus.FORBIDDEN, 'forbidden', detail);
}

/** Also the answer for what exists but is not this user's, so that nothing is given away. */
export function notFound(thing: string, field?: string): Problem {
  const detail = `There is no such ${thing}.`;
  return new Problem(HttpStatus.NOT_FOUND, 'not_found', detail, laidAt(field, detail));
}

export function conflict(code: string, detail: string, field?: string): Problem {
  return new Problem(HttpStatus.CONFLICT, code, detail, laidAt(field, detail));
}

function laidAt(field: string | undefined, message: string): FieldFault[] {
  return field === undefined ? [] : [{ field, message }];
}
