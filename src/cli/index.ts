import type { Command } from 'commander';
import { whittleIndices } from '../engine/bandit/whittle.js';
import { readArms } from '../files/arms.js';

async function run(file: string): Promise<void> {
  const arms = (await readArms(file)).map((arm) => {
    const table = whittleIndices(arm.arms, arm);
    const indexable = table.indexable[0] === 1;
    return { name: arm.name, indexable, indices: indexable ? [...table.indices] : null };
  });
  console.log(JSON.stringify({ arms }, null, 2));
}

export function addIndex(program: Command): void {
  program
    .command('index')
    .description('print the exact Whittle indices of some arms, and whether each is indexable')
    .argument('<file>', 'JSON: {"arms": [{name, discount, rewards, passive, active}]}')
    .action(run);
}
