import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadModel } from '../../src/engine/workflows/saved-model.js';
import { checkBackup, restoreBackup } from '../../src/service/maintenance.js';
import { VERSION } from '../../src/service/platform/built-file.js';
import { onEachBackend, startStorage } from '../service/support/backends.js';
import { contractOf } from '../service/support/contract.js';
import { TestService } from '../service/support/service.js';
import { brokenPromises } from './promises.js';
import { FIXTURES, listFrom, nextList } from './releases.js';

const releases = readdirSync(FIXTURES);

it('has fixtures for this release', () => {
  expect(releases).toContain(VERSION);
});

describe.each(releases)('what release %s left', (release) => {
  const folder = join(FIXTURES, release);
  const readJson = (name: string, reviver?) =>
    JSON.parse(gunzipSync(readFileSync(join(folder, name))).toString(), reviver);
  const lists = readJson('lists.json.gz');

  it.each(Object.keys(lists))('opens the model %s, which gives the same list', async (name) => {
    const same = lists[name].map(({ id, index }) => ({ id, index: expect.closeTo(index, 6) }));
    expect(same).toHaveLength(8);
    expect(await listFrom(folder, name)).toEqual(same);
  });

  it('refuses a model in a later format', () => {
    const later = { ...readJson('models/hierarchical.json.gz'), version: 1000 };
    expect(() => loadModel(Buffer.from(JSON.stringify(later)))).toThrow('a newer Callplan');
  });

  onEachBackend('its backup', (backend) => {
    const t = new TestService(backend);
    // The roles that a mapping may give are a choice on offer, which may grow like any other.
    const recorded = readJson('answers.json.gz', (key, value) =>
      key === 'roles' ? expect.arrayContaining(value) : value,
    );

    beforeAll(async () => {
      t.storage = await startStorage(backend);
      await restoreBackup(t.options, await checkBackup(join(folder, 'service.backup')));
      await t.start();
      t.document = await t.anyone.get('/openapi.json');
      t.check = contractOf(t.document);
      await t.admin.logIn();
      await t.admin.post(`/restores/${(await t.admin.all('/restores'))[0].id}/confirm`);
    });
    afterAll(() => t.close());

    it('gives the same answers, but for a default that the upgrade changes', async () => {
      recorded.answers[`/programs/${recorded.programId}`].autoActivate = true;
      for (const [path, answer] of Object.entries(recorded.answers)) {
        expect(await t.admin.get(path), path).toMatchObject(answer);
      }
    });

    it('gives the same list for the next week', async () => {
      expect(await nextList(t, recorded.programId)).toEqual(recorded.nextList);
    });

    it.runIf(backend === 'embedded')(
      'is served by an API that honours its OpenAPI document',
      () => {
        expect(brokenPromises(readJson('openapi.json.gz'), t.document)).toEqual([]);
      },
    );
  });
});

describe('the comparison of OpenAPI documents', () => {
  const old = JSON.parse(
    gunzipSync(readFileSync(join(FIXTURES, releases[0], 'openapi.json.gz'))).toString(),
  );
  const after = (change) => {
    const now = structuredClone(old);
    const list = now.paths['/api/v1/call-lists/{id}/entries'].get;
    change({ now, list, ...now.components.schemas });
    return brokenPromises(old, now).join('\n');
  };

  it('allows additions', () => {
    const additions = ({ now, list, Entry, NewOutcome }) => {
      now.paths['/api/v1/more'] = { get: list };
      list.parameters.push({ name: 'more', in: 'query', schema: { type: 'string' } });
      list['x-roles'].push('viewer');
      Entry.properties.more = NewOutcome.properties.more = { type: 'string' };
      Entry.required.push('more');
      NewOutcome.properties.result.enum.push('more');
    };
    expect(after(additions)).toBe('');
  });

  it.each([
    ['put /api/v1/outcomes/{id} is gone', ({ now }) => delete now.paths['/api/v1/outcomes/{id}']],
    ['admits fewer', ({ list }) => list['x-roles'].pop()],
    ['200 is gone', ({ list }) => delete list.responses[200]],
    [
      'query.cursor is gone',
      ({ list }) => (list.parameters = list.parameters.filter(({ name }) => name !== 'cursor')),
    ],
    [
      'lower maximum',
      ({ list }) => list.parameters.find(({ name }) => name === 'limit').schema.maximum--,
    ],
    ['items[].rank is gone', ({ Entry }) => delete Entry.properties.rank],
    ['rank has another type', ({ Entry }) => (Entry.properties.rank.type = 'string')],
    ['rank may now be null', ({ Entry }) => (Entry.properties.rank.nullable = true)],
    ['may now lack', ({ Entry }) => Entry.required.pop()],
    ['now requires note', ({ NewOutcome }) => NewOutcome.required.push('note')],
    ['takes fewer values', ({ NewOutcome }) => NewOutcome.properties.result.enum.pop()],
  ])('reports "%s"', (report, change) => {
    expect(after(change)).toContain(report);
  });
});
