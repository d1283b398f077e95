import { ValidationPipe } from '@nestjs/common';
import type { ArgumentMetadata, PipeTransform, ValidationError } from '@nestjs/common';
import { isObject } from 'class-validator';
import { AS_TEXT } from './fields.js';
import { checkShape, pathTo } from './input-shape.js';
import { invalid, invalidFields } from './problem.js';
import type { FieldFault } from './problem.js';

const MOST_FAULTS = 20;

function faultsOf(errors: readonly ValidationError[], parent = ''): FieldFault[] {
  return errors.flatMap(({ property, constraints, children = [] }) => {
    const field = pathTo(parent, property);
    if (!constraints) return faultsOf(children, field);
    const unknown = 'whitelistValidation' in constraints;
    return [{ field, message: unknown ? 'is not a known field' : Object.values(constraints)[0] }];
  });
}

const strictly = {
  transform: true,
  whitelist: true,
  forbidNonWhitelisted: true,
  stopAtFirstError: true,
  exceptionFactory: (errors: ValidationError[]) =>
    invalidFields(faultsOf(errors).slice(0, MOST_FAULTS)),
};

/** Checks every body, query and path parameter against its class, and refuses unknown fields. */
export class StrictValidationPipe implements PipeTransform {
  private readonly json = new ValidationPipe(strictly);
  private readonly text = new ValidationPipe({ ...strictly, transformOptions: AS_TEXT });

  transform(value: unknown, metadata: ArgumentMetadata): unknown {
    if (metadata.type === 'custom') return value;
    if (metadata.type === 'body' && value !== undefined && !isObject(value)) {
      throw invalid('body', 'must be a JSON object');
    }
    checkShape(value, metadata.data ?? metadata.type);
    return (metadata.type === 'body' ? this.json : this.text).transform(value, metadata);
  }
}
