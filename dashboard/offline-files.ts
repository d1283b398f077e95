import type { Plugin, Rolldown } from 'vite';

export const SERVICE_WORKER = 'service-worker';

const UNHASHED_FILES = ['index.html', 'icon.svg', 'manifest.webmanifest'];

/** A chunk, with all that must load before it can run. */
function filesOf(chunk: Rolldown.OutputChunk, chunks: Rolldown.OutputChunk[]): string[] {
  const imported = chunks.filter(({ fileName }) => chunk.imports.includes(fileName));
  return [
    chunk.fileName,
    ...(chunk.viteMetadata?.importedCss ?? []),
    ...imported.flatMap((other) => filesOf(other, chunks)),
  ];
}

/** Tells the service worker what to keep: the caller's files, and not the other roles' pages. */
export function offlineFiles(): Plugin {
  return {
    name: 'offline-files',
    enforce: 'post',
    generateBundle(_, bundle) {
      const chunks = Object.values(bundle).filter((file) => file.type === 'chunk');
      const page = chunks.find(({ isEntry, name }) => isEntry && name === 'index');
      const worker = chunks.find(({ name }) => name === SERVICE_WORKER);
      if (!page || !worker) this.error('The build lacks the page or the service worker.');
      if (worker.imports.length > 0) this.error('The service worker must share no code.');

      const hashed = [...new Set(filesOf(page, chunks))];
      const files = [
        ...hashed.map((url) => ({ url, revision: null })),
        ...UNHASHED_FILES.map((url) => ({ url, revision: hashed.join() })),
      ];
      worker.code = `self.offlineFiles = ${JSON.stringify(files)};\n${worker.code}`;
    },
  };
}
