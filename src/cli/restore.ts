import { Option } from 'commander';
import type { Command } from 'commander';
import { counted } from '../files/report.js';
import type { Restored } from '../service/backups/restore.js';
import type { RestoreOptions } from '../service/maintenance.js';
import { passphraseFlag, readPassphrase } from './passphrase.js';
import type { PassphraseOptions } from './passphrase.js';
import { dataDirFlag } from './serving.js';

const AFTERWARDS = `
A restore first takes a safety copy. It carries over the statuses, erasures, passwords and roles that
the old database knows of, revokes every token, and pauses lists until an admin confirms it.
See docs/backups.md.`;

interface Options extends RestoreOptions, PassphraseOptions {
  readonly dataDir: string;
  readonly check?: boolean;
}

function carriedOver(restored: Restored): string {
  const counts = [
    counted(
      restored.stopsReapplied,
      'opt-out, bereavement or death',
      'opt-outs, bereavements or deaths',
    ),
    counted(restored.statusesReapplied, 'other status', 'other statuses'),
    counted(restored.erasuresReapplied, 'erasure'),
    counted(restored.accountsCarriedOver, 'new or changed user'),
  ];
  return `Carried over from after the backup: ${counts.join('; ')}.`;
}

function summary(restored: Restored): string {
  const { rows, safetyCopyPath, jobsCancelled } = restored;
  const lines = [`Restored ${counted(rows, 'row')}.`];
  if (restored.oldDatabaseRead) lines.push(carriedOver(restored));
  if (safetyCopyPath) lines.push(`What it replaced is saved in ${safetyCopyPath}.`);
  if (jobsCancelled > 0) lines.push(`Cancelled ${counted(jobsCancelled, 'unfinished job')}.`);
  return [
    ...lines,
    'Every session and API key is revoked.',
    'Lists are paused. Start the service, check the data as an admin, and confirm the restore.',
  ].join('\n');
}

async function restore(file: string, { dataDir, check, ...options }: Options): Promise<void> {
  const { checkBackup, restoreBackup } = await import('../service/maintenance.js');
  const backup = await checkBackup(file, () => readPassphrase(options));
  console.log(`${file} is whole. Callplan ${backup.release} took it at ${backup.takenAt}.`);
  if (check) return;
  const restored = await restoreBackup({ dataDir, variables: process.env }, backup, options);
  console.log(summary(restored));
  for (const warning of restored.warnings) console.error(`Warning: ${warning}`);
}

export function addRestore(program: Command): void {
  program
    .command('restore')
    .description('load a backup into either kind of database; the service must be stopped')
    .argument('<file>', 'the backup to read')
    .addOption(dataDirFlag())
    .option('--replace', 'replace the data that the database holds now')
    .option(
      '--drop-program <name or id>',
      'give up a program that the backup lacks; repeatable',
      (name: string, names?: string[]) => [...(names ?? []), name],
    )
    .addOption(passphraseFlag("decrypt it with this file's first line, without asking"))
    .option(
      '--old-database <folder or URL>',
      'where to read later opt-outs from, if not the database being replaced',
    )
    .addOption(
      new Option('--check', 'only check the file').conflicts([
        'replace',
        'oldDatabase',
        'dropProgram',
      ]),
    )
    .addHelpText('after', AFTERWARDS)
    .action(restore);
}
