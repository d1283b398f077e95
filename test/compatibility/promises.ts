import type { OpenAPIObject } from '@nestjs/swagger';
import { operationsOf } from '../service/support/contract.js';

const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems'];

/** A client sends requests, which may come to allow more, and reads answers, which may only gain members. */
type Side = 'request' | 'answer';
type Documents = readonly [OpenAPIObject, OpenAPIObject];

function resolved(schema, document: OpenAPIObject) {
  const { allOf = [], $ref, ...own } = schema;
  const named = $ref ? [document.components.schemas[$ref.split('/').at(-1)]] : [];
  return Object.assign({}, ...[...allOf, ...named].map((part) => resolved(part, document)), own);
}

function* narrowings(old, now): Generator<string> {
  if (old.nullable && !now.nullable) yield 'no longer takes null';
  if (now.enum && !old.enum?.every((value) => now.enum.includes(value))) yield 'takes fewer values';
  if (now.pattern && now.pattern !== old.pattern) yield 'has another pattern';
  for (const bound of LOWER_BOUNDS)
    if (now[bound] > (old[bound] ?? -Infinity)) yield `has a higher ${bound}`;
  for (const bound of UPPER_BOUNDS)
    if (now[bound] < (old[bound] ?? Infinity)) yield `has a lower ${bound}`;
  for (const name of now.required ?? [])
    if (!old.required?.includes(name)) yield `now requires ${name}`;
}

function* weakenings(old, now): Generator<string> {
  if (now.nullable && !old.nullable) yield 'may now be null';
  if (now.enum && old.enum?.some((value) => !now.enum.includes(value))) yield 'has lost a value';
  for (const name of old.required ?? [])
    if (!now.required?.includes(name)) yield `may now lack ${name}`;
}

function* inSchema(
  at: string,
  oldSchema,
  nowSchema,
  side: Side,
  documents: Documents,
): Generator<string> {
  if (!oldSchema || oldSchema === true) return;
  if (!nowSchema) return yield `${at} is gone`;
  const [old, now] = [resolved(oldSchema, documents[0]), resolved(nowSchema, documents[1])];
  if (old.type !== now.type || old.format !== now.format) return yield `${at} has another type`;
  for (const change of (side === 'request' ? narrowings : weakenings)(old, now))
    yield `${at} ${change}`;
  for (const [name, member] of Object.entries(old.properties ?? {})) {
    yield* inSchema(`${at}.${name}`, member, now.properties?.[name], side, documents);
  }
  for (const part of ['items', 'additionalProperties']) {
    yield* inSchema(`${at}[]`, old[part], now[part], side, documents);
  }
  for (const [i, choice] of (old.oneOf ?? []).entries()) {
    const kept = now.oneOf?.some(
      (other) => inSchema(at, choice, other, side, documents).next().done,
    );
    if (!kept) yield `${at} has lost its choice ${i + 1}`;
  }
}

function* inContent(at: string, old, now, side: Side, documents: Documents): Generator<string> {
  if (old && !now) return yield `${at} is gone`;
  for (const [type, { schema }] of Object.entries(old?.content ?? {})) {
    yield* inSchema(`${at} ${type}`, schema, now.content?.[type]?.schema, side, documents);
  }
}

function queryOf({ parameters = [] }) {
  const query = parameters.filter((parameter) => parameter.in !== 'path');
  return {
    properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])),
    required: query.filter(({ required }) => required).map(({ name }) => name),
  };
}

function* inOperation(old, now, documents: Documents): Generator<string> {
  if (!now) return yield 'is gone';
  if (old.operationId !== now.operationId) yield 'has another name';
  if (now['x-roles'] && !old['x-roles']?.every((role) => now['x-roles'].includes(role)))
    yield 'admits fewer';
  if (now.requestBody?.required && !old.requestBody?.required) yield 'now requires a body';
  yield* inSchema('query', queryOf(old), queryOf(now), 'request', documents);
  yield* inContent('body', old.requestBody, now.requestBody, 'request', documents);
  for (const [status, answer] of Object.entries(old.responses)) {
    yield* inContent(status, answer, now.responses[status], 'answer', documents);
  }
}

/** Each way in which a client written against the old document could fail against the new. */
export function brokenPromises(old: OpenAPIObject, now: OpenAPIObject): string[] {
  return operationsOf(old).flatMap(({ path, method, ...operation }) =>
    Array.from(
      inOperation(operation, now.paths[path]?.[method], [old, now]),
      (change) => `${method} ${path} ${change}`,
    ),
  );
}
