import type { Command } from 'commander';
import { dataDirFlag, hostFlag, portFlag, runUntilSignalled } from './serving.js';
import type { Listening } from './serving.js';

const VARIABLES = `
Variables (docs/service.md has them all):
  DATABASE_URL             PostgreSQL; without it, the embedded database in the data directory
  REDIS_URL                jobs go to "callplan worker" processes; without it, they run here
  CALLPLAN_ADMIN_EMAIL     with CALLPLAN_ADMIN_PASSWORD, creates the first admin`;

async function serve(options: Listening & { dataDir: string }): Promise<void> {
  const { startService } = await import('../service/start.js');
  await runUntilSignalled(
    () => startService({ ...options, variables: process.env }),
    ({ url, setupLink }) => {
      console.log(`Callplan is at ${url}`);
      if (setupLink) console.log(`Create the first admin with this one-time link: ${setupLink}`);
    },
  );
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the service: its API, dashboard and schedules')
    .addOption(portFlag())
    .addOption(hostFlag())
    .addOption(dataDirFlag())
    .addHelpText('after', VARIABLES)
    .action(serve);
}
