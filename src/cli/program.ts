import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { InputError } from '../engine/input-error.js';
import { addAudit } from './audit.js';
import { addBackup } from './backup.js';
import { addCompare } from './compare.js';
import { addDemo } from './demo.js';
import { addIndex } from './index.js';
import { addPlan } from './plan.js';
import { addResetPassword } from './reset-password.js';
import { addRestore } from './restore.js';
import { addServe } from './serve.js';
import { addSimulate } from './simulate.js';
import { guardTerminal } from './terminal.js';
import { addWorker } from './worker.js';

const EXIT_FAILURE = 1;
const EXIT_BAD_INPUT = 2;

const commands: ((program: Command) => void)[] = [
  addPlan,
  addAudit,
  addCompare,
  addSimulate,
  addIndex,
  addServe,
  addWorker,
  addDemo,
  addBackup,
  addRestore,
  addResetPassword,
];

function createProgram(): Command {
  const manifest = createRequire(import.meta.url)('callplan/package.json') as {
    version: string;
    description: string;
  };
  const program = new Command('callplan')
    .description(manifest.description)
    .version(manifest.version)
    .configureOutput({
      outputError: (message, write) => {
        write(message.replace(/^error: /, 'callplan: '));
      },
    })
    .showHelpAfterError('Add --help to see what it takes.')
    .exitOverride();
  for (const addTo of commands) addTo(program);
  return program;
}

/** Runs a command line and returns its exit code. */
export async function run(argv: readonly string[]): Promise<number> {
  guardTerminal();
  // A reader such as `head` may leave early, which is no fault.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    await createProgram().parseAsync(argv);
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
    if (error instanceof InputError) {
      console.error(`callplan: ${error.message}`);
      return EXIT_BAD_INPUT;
    }
    console.error(inspect(error));
    return EXIT_FAILURE;
  }
}
