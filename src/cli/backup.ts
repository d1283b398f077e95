import type { Command } from 'commander';
import { InputError } from '../engine/input-error.js';
import { checkWritable } from '../files/output.js';
import { counted } from '../files/report.js';
import { passphraseFlag, readNewPassphrase } from './passphrase.js';
import type { PassphraseOptions } from './passphrase.js';
import { dataDirFlag, interruption } from './serving.js';

interface Options extends PassphraseOptions {
  readonly dataDir: string;
  readonly encrypt?: boolean;
}

async function passphraseFor(file: string, options: Options): Promise<string | undefined> {
  // A file that is named as an encrypted one must never be plain.
  if (!options.encrypt && options.passphraseFile === undefined && !/\.age$/i.test(file))
    return undefined;
  const passphrase = await readNewPassphrase(options);
  const { SHORTEST_PASSPHRASE } = await import('../service/backups/encryption.js');
  if (passphrase.length >= SHORTEST_PASSPHRASE) return passphrase;
  throw new InputError(
    `The passphrase is too short. Use ${SHORTEST_PASSPHRASE} characters or more.`,
  );
}

async function backup(file: string, options: Options): Promise<void> {
  await checkWritable([file], [options.passphraseFile]);
  const passphrase = await passphraseFor(file, options);
  const { backUp } = await import('../service/maintenance.js');
  const installation = { dataDir: options.dataDir, variables: process.env };
  const { rows, size } = await backUp(installation, file, { passphrase, signal: interruption() });
  console.error(`Saved ${counted(rows, 'row')} in ${file} (${counted(size, 'byte')}).`);
  console.error(
    passphrase === undefined
      ? 'It holds names and phones, and is not encrypted. Add --encrypt for a copy that will leave this machine.'
      : 'It is encrypted, and cannot be restored without its passphrase.',
  );
}

export function addBackup(program: Command): void {
  program
    .command('backup')
    .description("save all the service's data in one file; the service may be running")
    .argument('<file>', 'the backup to write; a name that ends in .age is encrypted')
    .addOption(dataDirFlag())
    .option('--encrypt', "ask for a passphrase, and encrypt it in age's format")
    .addOption(passphraseFlag("encrypt it with this file's first line, without asking"))
    .action(backup);
}
