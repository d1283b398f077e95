import type { Command } from 'commander';
import { dataDirFlag } from './serving.js';

async function reset(email: string, { dataDir }: { dataDir: string }): Promise<void> {
  const { resetPassword } = await import('../service/maintenance.js');
  const password = await resetPassword({ dataDir, variables: process.env }, email);
  console.error(`${email} is logged out everywhere. Log in with this password, then change it:`);
  console.log(password);
}

export function addResetPassword(program: Command): void {
  program
    .command('reset-password')
    .description('give an admin a new password and print it; the service may be running')
    .argument('<email>', "the admin's email")
    .addOption(dataDirFlag())
    .action(reset);
}
