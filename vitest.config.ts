import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import type { TestSpecification } from 'vitest/node';

/** Suites that start servers are slow however short their files, and left to last would run alone. */
const SLOWEST_FIRST = ['/service/http', '/faults/', '/backup/', '/dashboard/', '/service/', '/'];

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      SLOWEST_FIRST.findIndex((part) => moduleId.includes(part));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Without it, the command line would keep a secret in the real home folder.
    env: { CALLPLAN_ID_SECRET: 'a made-up secret for tests' },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default keeps a core free, which doubles the time on two.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Loading Nest and TensorFlow.js afresh for every file would take minutes.
    isolate: false,
    sequence: { sequencer: SlowestFirst },
  },
});
