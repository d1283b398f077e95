import { applyDecorators } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Transform, Type } from 'class-transformer';
import { isEmail, isObject, ValidateBy, ValidateIf, ValidateNested } from 'class-validator';
import { DateTime, IANAZone } from 'luxon';

/** Each decorator here both checks a field and describes it in the OpenAPI document. */
export interface FieldOptions {
  readonly about?: string;
  readonly optional?: boolean;
  readonly nullable?: boolean;
  /** An array of such values. */
  readonly list?: boolean;
}

interface Range extends FieldOptions {
  readonly min?: number;
  readonly max?: number;
}

interface Rule {
  readonly schema: object;
  /** Completes "must be …". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  /** Reads the value where everything arrives as text: in a query or the environment. */
  readonly fromText?: (text: string) => unknown;
}

export const AS_TEXT = { groups: ['text'] };
export const LARGEST_INTEGER = 2 ** 31 - 1;
export const LONGEST_LIST = 1000;
const LONGEST_TEXT = 200;
const SHORTEST_PASSWORD = 8;

function listOf({ schema, expected, accepts }: Rule): Rule {
  return {
    schema: { ...schema, isArray: true },
    expected: `a list of at most ${LONGEST_LIST}, each ${expected}`,
    accepts: (value) =>
      Array.isArray(value) && value.length <= LONGEST_LIST && value.every(accepts),
  };
}

export function Field(single: Rule, options: FieldOptions = {}): PropertyDecorator {
  const { about, optional = false, nullable = false, list } = options;
  const { schema, expected, accepts, fromText } = list ? listOf(single) : single;
  const described = { ...schema, description: about, required: !optional };
  const read = (value: unknown): unknown =>
    fromText && typeof value === 'string' ? fromText(value) : value;
  return applyDecorators(
    ApiProperty({ ...described, ...(nullable && { nullable }) }),
    Transform(({ value }) => read(value), AS_TEXT),
    ValidateIf((_, value) => !(optional && value === undefined) && !(nullable && value === null)),
    ValidateBy({
      name: 'expected',
      validator: { validate: accepts, defaultMessage: () => `must be ${expected}` },
    }),
  );
}

function textRule(expected: string, accepts: (text: string) => boolean, schema = {}): Rule {
  return {
    schema: { type: String, ...schema },
    expected,
    accepts: (value) => typeof value === 'string' && accepts(value),
  };
}

export function TextField(options: Range = {}): PropertyDecorator {
  const { min = 1, max = LONGEST_TEXT } = options;
  const fits = (text: string): boolean => text.trim().length >= min && text.length <= max;
  return Field(textRule(`text of ${min} to ${max} characters`, fits), options);
}

export function PasswordField(options?: FieldOptions): PropertyDecorator {
  return TextField({ ...options, min: SHORTEST_PASSWORD });
}

export function PatternField(
  pattern: RegExp,
  expected: string,
  options?: FieldOptions,
): PropertyDecorator {
  const schema = { pattern: pattern.source };
  return Field(
    textRule(expected, (text) => pattern.test(text), schema),
    options,
  );
}

export function isId(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

export function IdField(options?: FieldOptions): PropertyDecorator {
  return applyDecorators(
    Field(textRule('a UUID', isId, { format: 'uuid' }), options),
    Transform(({ value }) => lowerCased(value)),
  );
}

function lowerCased(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(lowerCased);
  return typeof value === 'string' ? value.toLowerCase() : value;
}

export function EmailField(options?: FieldOptions): PropertyDecorator {
  const accepts = (text: string): boolean => isEmail(text, { require_tld: false });
  return applyDecorators(
    Field(textRule('an email address', accepts), options),
    Transform(({ value }) => lowerCased(value)),
  );
}

export function UrlField(schemes: readonly string[], options?: FieldOptions): PropertyDecorator {
  const starts = schemes.map((scheme) => `${scheme}://`);
  const accepts = (text: string): boolean =>
    URL.canParse(text) && starts.some((start) => text.startsWith(start));
  return Field(textRule(`a URL that starts with ${starts.join(' or ')}`, accepts), options);
}

export function ChoiceField(choices: readonly string[], options?: FieldOptions): PropertyDecorator {
  const accepts = (text: string): boolean => choices.includes(text);
  return Field(textRule(`one of ${choices.join(', ')}`, accepts, { enum: choices }), options);
}

const isoForm = (form: RegExp) => (text: string) =>
  form.test(text) && DateTime.fromISO(text).isValid;

export function DayField(options?: FieldOptions): PropertyDecorator {
  const accepts = isoForm(/^[12]\d{3}-\d\d-\d\d$/);
  return Field(textRule('a date such as 2026-03-02', accepts, { format: 'date' }), options);
}

export function TimeField(options?: FieldOptions): PropertyDecorator {
  const accepts = isoForm(/^[12]\d{3}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-][01]\d:[0-5]\d)$/);
  const expected = 'a time with its zone, such as 2026-03-02T09:30:00+05:30';
  return Field(textRule(expected, accepts, { format: 'date-time' }), options);
}

export function TimeZoneField(options?: FieldOptions): PropertyDecorator {
  const accepts = (text: string): boolean => IANAZone.isValidZone(text);
  return Field(textRule('a time zone such as Asia/Kolkata', accepts), options);
}

function numberField(type: 'integer' | 'number', options: Range): PropertyDecorator {
  const { min = -LARGEST_INTEGER, max = LARGEST_INTEGER } = options;
  const whole = type === 'integer';
  const rule: Rule = {
    schema: { type, minimum: options.min, maximum: options.max },
    expected: `a ${whole ? 'whole ' : ''}number from ${min} to ${max}`,
    accepts: (value) =>
      typeof value === 'number' && value >= min && value <= max && (!whole || value % 1 === 0),
    fromText: (text) => (text.trim() === '' ? text : Number(text)),
  };
  return Field(rule, options);
}

export const IntegerField = (options: Range = {}): PropertyDecorator =>
  numberField('integer', options);

export const NumberField = (options: Range = {}): PropertyDecorator =>
  numberField('number', options);

export function BooleanField(options?: FieldOptions): PropertyDecorator {
  const rule: Rule = {
    schema: { type: Boolean },
    expected: 'true or false',
    accepts: (value) => typeof value === 'boolean',
    fromText: (text) => (text === 'true' || text === 'false' ? text === 'true' : text),
  };
  return Field(rule, options);
}

export function ObjectField(shape: new () => object, options?: FieldOptions): PropertyDecorator {
  return applyDecorators(
    Field({ schema: { type: shape }, expected: 'an object', accepts: isObject }, options),
    Type(() => shape),
    ValidateNested(),
  );
}

type Scalar = 'string' | 'number' | 'boolean';

/** An object whose keys are free. Without `values` it is for answers only, and may hold anything. */
export function MapField(
  values: readonly Scalar[] | null,
  options?: FieldOptions,
): PropertyDecorator {
  const rule: Rule = {
    schema: {
      type: Object,
      additionalProperties: values ? { oneOf: values.map((type) => ({ type })) } : true,
    },
    expected: `an object whose values are each a ${values?.join(' or ')}`,
    accepts: (map) =>
      isObject(map) &&
      Object.values(map).every((value) => values?.includes(typeof value as Scalar)),
  };
  return Field(rule, options);
}
