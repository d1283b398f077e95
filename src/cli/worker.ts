import type { Command } from 'commander';
import { runUntilSignalled } from './serving.js';

export function addWorker(program: Command): void {
  program
    .command('worker')
    .description("run the service's jobs; needs DATABASE_URL and REDIS_URL")
    .action(async () => {
      const { startWorker } = await import('../service/start.js');
      await runUntilSignalled(() => startWorker({ variables: process.env }));
    });
}
