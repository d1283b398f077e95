import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { offlineFiles, SERVICE_WORKER } from './offline-files.ts';

const DEVELOPMENT_SERVICE = 'http://127.0.0.1:3000';

export default defineConfig({
  plugins: [react(), offlineFiles()],
  server: { proxy: { '/api': DEVELOPMENT_SERVICE } },
  build: {
    outDir: '../dist/dashboard',
    emptyOutDir: true,
    // The content security policy allows no data: address.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    rolldownOptions: {
      input: { index: 'index.html', [SERVICE_WORKER]: 'src/service-worker.ts' },
      output: {
        entryFileNames: ({ name }) =>
          name === SERVICE_WORKER ? '[name].js' : 'assets/[name]-[hash].js',
      },
    },
  },
});
