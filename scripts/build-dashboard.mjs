// Builds dist/dashboard, unless it was built from these very files.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SOURCE = 'dashboard';
const STAMP = 'dist/.dashboard-stamp';

function fingerprint() {
  const sources = readdirSync(SOURCE, { recursive: true }).map((name) => join(SOURCE, name));
  const hash = createHash('sha256');
  for (const path of ['package-lock.json', ...sources].sort()) {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) {
      hash.update(path).update(readFileSync(path));
    }
  }
  return hash.digest('hex');
}

const wanted = fingerprint();
const built = existsSync('dist/dashboard/index.html') && existsSync(STAMP);
if (!built || readFileSync(STAMP, 'utf8') !== wanted) {
  rmSync(STAMP, { force: true });
  // Under any other value, Vite would bundle React's development build.
  process.env.NODE_ENV = 'production';
  const { build } = await import('vite');
  await build({ root: SOURCE, logLevel: 'warn' });
  writeFileSync(STAMP, wanted);
}
