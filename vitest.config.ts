import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default keeps a core free, which doubles the time on two.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
