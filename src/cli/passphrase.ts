import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Option } from 'commander';
import { InputError } from '../engine/input-error.js';
import { explainFileError } from '../files/file-errors.js';

const MOST_BYTES = 4096;

export interface PassphraseOptions {
  readonly passphraseFile?: string;
}

/** The passphrase is never a flag's value, which every user of the machine could see. */
export function passphraseFlag(description: string): Option {
  return new Option('--passphrase-file <file>', description);
}

/** An editor adds a line's end, and may add a byte-order mark, which `text` drops. */
async function firstLineOf(path: string): Promise<string> {
  const content = await text(createReadStream(path, { end: MOST_BYTES })).catch(
    (error: unknown) => {
      throw explainFileError(error, path, 'read');
    },
  );
  return content.split(/\r?\n/)[0];
}

/** Asks each question in turn, and shows nothing of what is typed. */
async function askUnseen(prompts: readonly string[]): Promise<string[]> {
  if (!process.stdin.isTTY) {
    throw new InputError('There is no terminal to ask for the passphrase. Give --passphrase-file.');
  }
  const output = new Writable({
    write(_chunk, _encoding, done) {
      done();
    },
  });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  const lines = terminal[Symbol.asyncIterator]();
  const answers: string[] = [];
  try {
    for (const prompt of prompts) {
      process.stderr.write(prompt);
      const line = await lines.next();
      process.stderr.write('\n');
      if (line.done) throw new InputError('No passphrase was given. Nothing was done.');
      answers.push(line.value);
    }
    return answers;
  } finally {
    terminal.close();
  }
}

export async function readPassphrase({ passphraseFile }: PassphraseOptions): Promise<string> {
  if (passphraseFile !== undefined) return firstLineOf(passphraseFile);
  return (await askUnseen(['Passphrase: ']))[0];
}

/** A slip in typing a new one would make the backup useless, so it is asked for twice. */
export async function readNewPassphrase({ passphraseFile }: PassphraseOptions): Promise<string> {
  if (passphraseFile !== undefined) return firstLineOf(passphraseFile);
  const [first, second] = await askUnseen(['New passphrase: ', 'The same again: ']);
  if (first !== second) throw new InputError('The two passphrases differ. Nothing was written.');
  return first;
}
