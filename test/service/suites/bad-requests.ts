import { randomUUID } from 'node:crypto';
import supertest from 'supertest';
import { beforeAll, expect, it } from 'vitest';
import { operationsOf } from '../support/contract.js';
import { furnishedProgram } from '../support/furnished.js';
import type { TestService } from '../support/service.js';

/** Values that a field's own schema rules out. */
function badValuesFor({ type, nullable, maximum }): unknown[] {
  return [
    type === 'array' ? [[[]]] : [{}],
    'a\0b',
    ...(nullable ? [] : [null]),
    ...(type === 'integer' ? [1.5, '1', (maximum ?? 2 ** 31) + 1] : []),
    ...(type === 'string' ? [7, '\ud800'] : []),
  ];
}

export function badRequests(t: TestService): void {
  let world: Awaited<ReturnType<typeof furnishedProgram>>;
  const changes = async () => (await t.query('SELECT count(*) FROM activity'))[0].count;
  const fieldsOf = ({ body }) => body.errors.map(({ field }) => field.split('.')[0]);
  beforeAll(async () => void (world = await furnishedProgram(t)));

  it('are refused, by name, for every field of every body, and change nothing', async () => {
    const before = await changes();
    let tried = 0;
    for (const { method, path, requestBody, operationId } of operationsOf(t.document)) {
      const name = requestBody?.content['application/json']?.schema.$ref.split('/').at(-1);
      if (!name) continue;
      const fields = Object.entries(t.document.components.schemas[name].properties);
      const cases = fields.flatMap(([field, schema]) =>
        badValuesFor(schema).map((bad) => [field, bad]),
      );
      for (const [field, bad] of [...cases, ['surplus', 1], ['constructor', 1]]) {
        const response = await t.admin.send(method, world.pathOf(path), { [field]: bad });
        const about = `${operationId}: ${field} = ${JSON.stringify(bad)}`;
        expect([response.status, fieldsOf(response).includes(field)], about).toEqual([400, true]);
        tried++;
      }
    }
    expect(tried).toBeGreaterThan(400);
    expect(await changes()).toBe(before);
  });

  it('are refused for every parameter of every path and query', async () => {
    for (const { method, path, parameters, operationId } of operationsOf(t.document)) {
      for (const { name, in: place } of parameters) {
        const targets =
          place === 'path'
            ? ['%00', '%E0%A4', '9'.repeat(30)].map((bad) => world.pathOf(path, { [name]: bad }))
            : [`${name}=%00`, `${name}=1&${name}=2`].map((bad) => `${world.pathOf(path)}?${bad}`);
        for (const target of targets) {
          const response = await t.admin.send(method, target);
          expect([400, 404], `${operationId} ${target}`).toContain(response.status);
          if (place === 'query' && method === 'get')
            expect(fieldsOf(response), target).toContain(name);
        }
      }
    }
  });

  it('name the field whose value is well formed but wrong', async () => {
    const program = `/programs/${world.id}`;
    const outcome = { entryId: world.list.entries[1].id, result: 'reached', at: t.now() };
    const user = { email: 'new@example.org', password: 'long enough', role: 'viewer' };
    const tooMuch = [{ site: 'North', budget: 9 }];
    const cases = [
      ['post', '/programs', { name: ' ', budget: 1 }, 'name'],
      ['post', '/programs', { name: 'P', budget: 1, timeZone: 'Mars/Olympus' }, 'timeZone'],
      ['post', '/programs', { name: 'P', budget: 1, siteBudgets: tooMuch }, 'siteBudgets'],
      ['patch', program, { weekStart: 7 }, 'weekStart'],
      ['post', '/users', { ...user, programIds: [randomUUID()] }, 'programIds'],
      ['post', '/users', { ...user, password: 'short' }, 'password'],
      ['post', '/users', { ...user, email: 'ADMIN@example.org' }, 'email'],
      ['post', `${program}/models`, { method: 'two-stage', options: { nope: 1 } }, 'options'],
      ['put', `${program}/active-model`, { modelId: randomUUID() }, 'modelId'],
      ['post', `${program}/call-lists`, { period: '2026-02-30' }, 'period'],
      ['post', `${program}/call-lists`, { period: 12 }, 'period'],
      ['post', `${program}/call-lists`, { period: '2062-03-02' }, 'period'],
      ['put', `${program}/webhook`, { url: 'ftp://example.org' }, 'url'],
      ['put', `/outcomes/${randomUUID()}`, { ...outcome, at: '2026-03-04T10:00:00' }, 'at'],
      ['put', `/outcomes/${randomUUID()}`, { ...outcome, at: '2026-02-30T10:00:00Z' }, 'at'],
      ['put', `/outcomes/${randomUUID()}`, { ...outcome, result: 'call_later' }, 'callLaterOn'],
      ['get', `${program}/beneficiaries?limit=1001`, undefined, 'limit'],
      ['get', `${program}/beneficiaries?cursor=abc`, undefined, 'cursor'],
      ['get', '/activity?from=2026-03-04T10Z', undefined, 'from'],
    ] as const;
    const before = await changes();
    for (const [method, path, body, field] of cases) {
      expect(fieldsOf(await t.admin.send(method, path, body)), JSON.stringify(body)).toEqual([
        field,
      ]);
    }
    expect(await changes()).toBe(before);
  });

  it('get a problem document even if the body or the route is no good at all', async () => {
    const post = (body: string, type = 'json') =>
      t.admin.send('post', '/programs').type(type).send(body);
    await post('{"name":').expect(400);
    await post('[]').expect(400);
    await post(`{"name":${'['.repeat(50_000)}${']'.repeat(50_000)}}`).expect(400);
    await post(JSON.stringify({ name: 'a'.repeat(3_000_000) })).expect(413);
    await post('name=P&budget=1', 'form').expect(415);
    await post('{}').set('Content-Encoding', 'gzip').expect(400);
    await t.admin
      .send('get', '/nowhere')
      .expect(404)
      .expect('Content-Type', /problem\+json/);
  });

  it('leave health checks and the browsable description open to all', async () => {
    for (const path of ['/health/live', '/health/ready', '/api/v1/docs']) {
      await supertest(t.url).get(path).expect(200);
    }
  });
}
