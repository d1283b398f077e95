import { randomUUID } from 'node:crypto';
import { HttpAdapterHost, Reflector } from '@nestjs/core';
import { beforeAll, expect, it } from 'vitest';
import { ROLES } from '../../../src/service/access/principal.js';
import { AccessGuard } from '../../../src/service/auth/access.guard.js';
import type { Client } from '../support/client.js';
import { operationsOf } from '../support/contract.js';
import { furnishedProgram } from '../support/furnished.js';
import { ROLES_OF } from '../support/roles.js';
import type { TestService } from '../support/service.js';

it('denies a route that declares no rule', async () => {
  const guard = new AccessGuard(new Reflector(), undefined, undefined, undefined);
  await expect(guard.canActivate({ getHandler: () => () => 'undeclared' })).rejects.toThrow(
    'Nobody',
  );
});

export function access(t: TestService): void {
  const members: Record<string, Client> = { admin: t.admin };
  const outsiders: Record<string, Client> = {};
  let world: Awaited<ReturnType<typeof furnishedProgram>>;
  const guarded = () =>
    operationsOf(t.document).filter(
      ({ operationId }) => ROLES_OF.get(operationId)?.[0] !== 'public',
    );
  const allows = ({ operationId }, role: string) =>
    role === 'admin' || ROLES_OF.get(operationId)!.includes(role);

  /** An unknown field earns a 400 from any route, but only past the guard. So nothing is changed. */
  async function walk(client: Client, expected: (operation) => number) {
    for (const operation of guarded()) {
      const { status } = await client.send(operation.method, `${world.pathOf(operation.path)}?x=1`);
      expect(`${operation.operationId} ${status}`).toBe(
        `${operation.operationId} ${expected(operation)}`,
      );
    }
  }

  beforeAll(async () => {
    world = await furnishedProgram(t);
    const elsewhere = await t.program();
    for (const role of ROLES.filter((name) => name !== 'admin')) {
      members[role] = role === 'caller' ? world.caller : await t.user(role, world.id);
      outsiders[role] = await t.user(role, elsewhere);
    }
  });

  it('describes every route that it serves, each under a name of its own', () => {
    const operations = operationsOf(t.document);
    expect(operations.map(({ operationId }) => operationId).sort()).toEqual(
      [...ROLES_OF.keys()].sort(),
    );
    const { router } = t.service.app.get(HttpAdapterHost).httpAdapter.getInstance();
    const served = router.stack
      .flatMap(({ route }) => (route ? `${Object.keys(route.methods)[0]} ${route.path}` : []))
      .filter((route) => /^(get|put|post|patch|delete) \/(api|health)/.test(route))
      .filter((route) => !/\/(docs|openapi)/.test(route));
    expect(served.map((route) => route.replace(/:(\w+)/g, '{$1}')).sort()).toEqual(
      operations.map(({ method, path }) => `${method} ${path}`).sort(),
    );
  });

  it('asks for a token on every route that is not public', () => walk(t.anyone, () => 401));

  it.each(ROLES)('lets a %s into just the routes of that role', (role) =>
    walk(members[role], (operation) => (allows(operation, role) ? 400 : 403)),
  );

  it.each(['coordinator', 'analyst'])(
    "keeps one site's %s out of the routes that reach every site",
    async (role) =>
      walk(await t.user(role, world.id, { sites: ['North'] }), (operation) =>
        allows(operation, role) && operation['x-reach'] !== 'all_sites' ? 400 : 403,
      ),
  );

  it.each(ROLES.slice(1))("shows a %s of another program nothing of this one's", async (role) => {
    const outsider = outsiders[role];
    await walk(outsider, (operation) => {
      if (!allows(operation, role)) return 403;
      return /(?<!sessions|outcomes)\/\{id\}/.test(operation.path) ? 404 : 400;
    });
    for (const operation of guarded().filter(
      ({ method, path }) => method === 'get' && !path.includes('{'),
    )) {
      expect((await outsider.send('get', world.pathOf(operation.path))).text).not.toContain(
        world.id,
      );
    }
    const outcome = { entryId: world.list.entries[1].id, result: 'deceased', at: t.now() };
    const { status } = await outsider.send('put', `/outcomes/${randomUUID()}`, outcome);
    expect(status).toBe(allows({ operationId: 'putOutcome' }, role) ? 404 : 403);
  });

  it.each(['analyst', 'viewer'])(
    'never shows a name, phone or note to the role %s',
    async (role) => {
      const reads = guarded().filter(
        (operation) => operation.method === 'get' && allows(operation, role),
      );
      for (const { path } of reads) {
        const { text } = await members[role].send('get', world.pathOf(path));
        expect(`${path} ${text}`).not.toMatch(/Mother|\+1202555|Private/);
      }
      if (role === 'viewer') return;
      const search = '?search=Mother';
      expect(await members[role].all(`/programs/${world.id}/beneficiaries${search}`)).toEqual([]);
      expect(await members[role].all(`/call-lists/${world.list.id}/entries${search}`)).toEqual([]);
    },
  );

  it("keeps a site's coordinator to that site", async () => {
    const south = await t.user('coordinator', world.id, { sites: ['SOUTH'] });
    const program = `/programs/${world.id}`;
    const list = `/call-lists/${world.list.id}`;
    const northern = world.list.entries.find(({ site }) => site === 'North');
    const sitesIn = async (path: string) => [
      ...new Set((await south.all(path)).map(({ site }) => site)),
    ];
    expect(await sitesIn(`${program}/beneficiaries`)).toEqual(['South']);
    expect(await sitesIn(`${list}/entries`)).toEqual(['South']);
    expect((await south.send('get', `${list}/export`)).text).not.toContain('North');
    for (const path of [
      `${program}/beneficiaries/B1`,
      `${program}/beneficiaries/B1/timeline`,
      `${list}/standings/B1`,
    ]) {
      await south.send('get', path).expect(404);
    }
    await south
      .send('put', `${program}/beneficiaries/B1/status`, { status: 'moved', reason: 'x' })
      .expect(404);
    await expect(south.report(northern, 'reached')).rejects.toThrow('404');
    await south.send('post', `${list}/cancel`).expect(403);
    await south.send('post', `${list}/publish`).expect(403);
    await south.send('post', `${program}/call-lists`, {}).expect(403);
    await south.send('put', `${program}/mappings/beneficiaries`, { columns: [] }).expect(403);
    await south.send('delete', `${program}/mappings/beneficiaries`).expect(403);
  });

  it('logs each reading of names and phones, and writes none to a log or a job', async () => {
    const coordinator = await t.user('coordinator', world.id);
    const [program, list] = [`/programs/${world.id}`, `/call-lists/${world.list.id}`];
    const reads = [
      `${program}/beneficiaries?search=Mother`,
      `${program}/beneficiaries/B1`,
      `${list}/entries`,
      `${list}/export`,
    ];
    for (const path of reads) await coordinator.send('get', path).expect(200);
    const log = await t.admin.all(`/activity?actorId=${coordinator.id}`);
    expect(log.map(({ action }) => action).reverse()).toEqual([
      'session.created',
      'beneficiary.searched',
      'beneficiary.read',
      'list.read',
      'list.exported',
    ]);
    expect(log[2].beneficiaryId).toBe('B1');

    const kept = [
      t.log,
      await t.query('SELECT * FROM job'),
      await t.query('SELECT * FROM activity'),
    ];
    expect(JSON.stringify(kept)).not.toMatch(/Mother|\+1202555|Private|cps_/);
    expect(t.log.map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ route: '/api/v1/call-lists/:id/export' }),
    );
  });
}
