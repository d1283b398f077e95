import { cpSync, existsSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, it } from 'vitest';
import { builtFile } from '../../../src/service/platform/built-file.js';
import { startEmbeddedDatabase } from '../../../src/service/platform/database/embedded-database.js';
import { missingOf, startServers } from './servers.js';

export type Backend = 'embedded' | 'servers';

export interface Storage {
  readonly dataDir: string;
  readonly variables: Record<string, string>;
  stop(): Promise<void>;
}

/** Making an empty embedded database takes seconds, so one is made and then copied. */
async function emptyDatabase(): Promise<string> {
  const { dependencies } = createRequire(import.meta.url)('../../../package.json');
  const cached = builtFile(`.empty-pglite-${dependencies['@electric-sql/pglite']}`);
  if (existsSync(cached)) return cached;
  const fresh = mkdtempSync(`${cached}-`);
  await (await startEmbeddedDatabase(fresh)).close();
  try {
    renameSync(fresh, cached);
  } catch {
    rmSync(fresh, { recursive: true });
  }
  return cached;
}

export async function startStorage(backend: Backend): Promise<Storage> {
  const dataDir = mkdtempSync(join(tmpdir(), 'callplan-test-'));
  const remove = async () => rmSync(dataDir, { recursive: true, force: true });
  if (backend === 'servers') {
    const servers = await startServers();
    return { ...servers, dataDir, stop: () => servers.stop().finally(remove) };
  }
  cpSync(await emptyDatabase(), dataDir, { recursive: true });
  return { dataDir, variables: {}, stop: remove };
}

/** Where the servers are not installed the suite is skipped aloud, or fails if it is required. */
export function onServers(title: string, suite: () => void, alsoNeeded: string[] = []): void {
  const missingPrograms = missingOf(alsoNeeded);
  const name = `${title}, on PostgreSQL and Redis`;
  if (missingPrograms.length === 0) return void describe(name, suite);
  const why = `${missingPrograms.join(', ')} not found`;
  if (process.env.CALLPLAN_REQUIRE_SERVERS) {
    return it(name, () => {
      throw new Error(why);
    });
  }
  process.stderr.write(`Skipped "${name}": ${why}.\n`);
  it.skip(name);
}

export function onEachBackend(title: string, suite: (backend: Backend) => void): void {
  describe(`${title}, on the embedded database`, () => suite('embedded'));
  onServers(title, () => suite('servers'));
}
