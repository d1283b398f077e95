import type { OpenAPIObject } from '@nestjs/swagger';
import { Ajv } from 'ajv';
import type { Response } from 'supertest';

/** Turns OpenAPI's schemas into JSON Schema that also refuses any member that is not described. */
function strict(node) {
  if (Array.isArray(node)) return node.map(strict);
  if (typeof node !== 'object' || node === null) return node;
  const { nullable, ...schema } = Object.fromEntries(
    Object.entries(node).map(([key, value]) => [key, strict(value)]),
  );
  if (schema.type === 'object' && schema.properties) schema.additionalProperties = false;
  return nullable === true ? { anyOf: [{ type: 'null' }, schema] } : schema;
}

export function operationsOf({ paths }: OpenAPIObject) {
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
}

/** Holds every answer in every test to the OpenAPI document, and allows no 500. */
export function contractOf(document: OpenAPIObject): (response: Response) => void {
  const ajv = new Ajv({ strict: false, validateFormats: false, inlineRefs: false });
  ajv.addSchema({ components: strict(document.components) }, 'api');
  const operations = operationsOf(document).map((operation) => ({
    ...operation,
    pattern: new RegExp(`^${operation.path.replace(/\{\w+\}/g, '[^/]+')}$`),
  }));

  return ({ request, status, type, body, text }) => {
    const { pathname } = new URL(request.url);
    const fail = (why: string) =>
      new Error(`${request.method} ${pathname} ${why}: ${text?.slice(0, 500)}`);
    if (status === 500) throw fail('failed');
    const operation = operations.find(
      ({ method, pattern }) => method === request.method.toLowerCase() && pattern.test(pathname),
    );
    if (!operation) return;
    const described = operation.responses[status >= 400 ? 'default' : status];
    if (!described) throw fail(`answered ${status}, which is not described`);
    if (status === 204) return;
    if (!described.content[type]) throw fail(`answered with ${type}, which is not described`);
    const { $ref } = described.content[type].schema;
    const validate = $ref && ajv.getSchema(`api${$ref}`);
    if (validate && !validate(body))
      throw fail(`broke its schema (${ajv.errorsText(validate.errors)})`);
  };
}
