// Records what this release stores and promises, for every later release to be tested against.
// Vite runs the TypeScript, since it is built from the tests' own parts.
import { createServer } from 'vite';

const vite = await createServer({ server: { middlewareMode: true, watch: null, ws: false } });
try {
  const { makeFixtures } = await vite.ssrLoadModule('/test/compatibility/make-fixtures.ts');
  console.log(`Wrote ${await makeFixtures()}`);
} finally {
  await vite.close();
}
