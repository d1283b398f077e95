import { InvalidArgumentError, Option } from 'commander';
import { InputError } from '../engine/input-error.js';

const HIGHEST_PORT = 65_535;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export interface Listening {
  readonly port: number;
  readonly host: string;
}

export function portFlag(): Option {
  return new Option('--port <number>', 'the port to listen on; 0 for any free one')
    .default(3000)
    .argParser((text) => {
      if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
      throw new InvalidArgumentError(`Give a whole number from 0 to ${HIGHEST_PORT}.`);
    });
}

export function hostFlag(): Option {
  return new Option('--host <address>', 'the address to listen on').default('127.0.0.1');
}

export function dataDirFlag(): Option {
  const description = 'where backups are kept, and the database unless DATABASE_URL is set';
  return new Option('--data-dir <folder>', description).default('callplan-data');
}

/** For work that should tidy up after itself when it is interrupted. A second signal ends it. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      controller.abort(new InputError('Interrupted. Nothing was written.'));
    });
  }
  return controller.signal;
}

/**
 * Starts something, and stops it gracefully at a signal, even one that comes while it is starting.
 * Later signals are ignored, since npm passes a terminal's Ctrl-C on a second time.
 */
export async function runUntilSignalled<T extends { stop(): Promise<void> }>(
  start: () => Promise<T>,
  onStarted?: (started: T) => void | Promise<void>,
): Promise<void> {
  const signalled = new Promise((resolve) => {
    for (const signal of SIGNALS) process.on(signal, resolve);
  });
  const started = await start();
  try {
    await onStarted?.(started);
    await signalled;
  } finally {
    await started.stop();
  }
}
