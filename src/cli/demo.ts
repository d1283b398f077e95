import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { DemoLogin } from '../service/demo/seed.js';
import { hostFlag, portFlag, runUntilSignalled } from './serving.js';
import type { Listening } from './serving.js';

function welcome(url: string, logins: readonly DemoLogin[]): string {
  const lines = logins.map(
    ({ role, email, password }) => `  ${role.padEnd(13)}${email.padEnd(26)}${password}`,
  );
  return [
    `\nCallplan is at ${url}`,
    `Its API is described at ${url}/api/v1/docs\n`,
    ...lines,
    '\nEveryone in it is made up. Press Ctrl-C to stop it and delete its data.',
  ].join('\n');
}

async function demo(listening: Listening): Promise<void> {
  console.error('Starting the service…');
  const { startService } = await import('../service/start.js');
  const { seedDemo } = await import('../service/demo/seed.js');
  const dataDir = await mkdtemp(join(tmpdir(), 'callplan-demo-'));
  // The environment is left out, so that made-up people can never reach a real database.
  const variables = { CALLPLAN_LOG_LEVEL: 'error' };
  try {
    await runUntilSignalled(
      () => startService({ ...listening, dataDir, variables }),
      async ({ app, url }) => {
        console.log(welcome(url, await seedDemo(app, console.error)));
      },
    );
  } finally {
    await rm(dataDir, { recursive: true, force: true });
  }
}

export function addDemo(program: Command): void {
  program
    .command('demo')
    .description(
      'run the service with a made-up program, a trained model and a login for each role',
    )
    .addOption(portFlag())
    .addOption(hostFlag())
    .action(demo);
}
