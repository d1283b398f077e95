import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const MANIFEST = 'callplan/package.json';

export const { version: VERSION } = require(MANIFEST) as { version: string };

/** A path under dist/. Threads load compiled code even when their parent runs from source. */
export function builtFile(path: string): string {
  return join(dirname(require.resolve(MANIFEST)), 'dist', path);
}
