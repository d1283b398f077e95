import type { Command } from 'commander';
import { checkWritable } from '../files/output.js';
import { counted } from '../files/report.js';
import { dataDirFlag, interruption } from './serving.js';

async function backup(file: string, { dataDir }: { dataDir: string }): Promise<void> {
  await checkWritable([file]);
  const { backUp } = await import('../service/maintenance.js');
  const { rows, size } = await backUp({ dataDir, variables: process.env }, file, interruption());
  console.error(`Saved ${counted(rows, 'row')} in ${file} (${counted(size, 'byte')}).`);
  console.error('It holds names and phones, and is not encrypted. Keep it somewhere safe.');
}

export function addBackup(program: Command): void {
  program
    .command('backup')
    .description("save all the service's data in one file; the service may be running")
    .argument('<file>', 'the backup to write')
    .addOption(dataDirFlag())
    .action(backup);
}
