import { execFileSync } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { addInputOptions, readInputs } from '../../src/cli/inputs.js';
import type { InputOptions } from '../../src/cli/inputs.js';
import { fileSource } from '../../src/files/source.js';
import { lines, readPeople, refusal } from './helpers.js';

const FILES = {
  'people.csv': lines('id,age,lang', 'B1,23,1', 'B2,old,2', 'B3,31,1'),
  'log.csv': lines('id,time,seconds', 'B1,2024-03-02T19:00:00Z,45', 'B1,05/03/2024 10:00,5'),
  'calls.csv': lines('id,time', 'B1,2024-03-04 10:00'),
  'mapping.json': '\ufeff{"beneficiaries": {"columns": {"lang": "category"}}}',
  'broken.json': '{"beneficiaries": ',
};
let folder: string;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'callplan-inputs-'));
  for (const [name, content] of Object.entries(FILES)) await writeFile(join(folder, name), content);
});
afterAll(() => rm(folder, { recursive: true }));

async function run(flags: string) {
  const command = addInputOptions(new Command())
    .exitOverride()
    .configureOutput({ writeErr: () => {} });
  const args = flags
    .split(' ')
    .map((word) => (/\.(csv|json)$/.test(word) ? join(folder, word) : word));
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  try {
    const inputs = await readInputs(command.parse(args, { from: 'user' }).opts<InputOptions>());
    return { ...inputs, said: log.mock.calls.join('\n').replaceAll(`${folder}/`, '') };
  } finally {
    log.mockRestore();
  }
}

describe('the flags for files', () => {
  it('reach the readers, and what was understood is said', async () => {
    const { cohort, warnings, said } = await run(
      '--beneficiaries people.csv --listening log.csv --calls calls.csv --mapping mapping.json ' +
        '--time-zone Asia/Kolkata --week-start sunday --thresholds 15,60 --date-order day-first',
    );
    expect(cohort).toMatchObject({ stateCount: 3, calendar: { kind: 'weeks', startDay: 7 } });
    expect(cohort.history).toMatchObject({ state: Int8Array.of(1), action: Int8Array.of(1) });
    expect(said).toContain(
      'Read people.csv (UTF-8, commas): 3 rows, 3 people.\n  id: as named\n  age: number\n  lang: category',
    );
    expect(said).toContain('2 rows, 1 person, 1 period from 2024-03-03 to 2024-03-03.');
    expect(said).toContain('Warning: people.csv: Row 3: "age" is not a number');
    expect(warnings).toHaveLength(1);
  });

  it.each([
    ['', /Add --history FILE, or --listening FILE/],
    [' --history none.csv', /Cannot read .*none\.csv: there is no such file/],
    [' --history .', /is a folder/],
    [' --listening log.csv --mapping broken.json', /broken\.json is not JSON/],
    [' --listening log.csv --thresholds x', /--thresholds must be/],
    [' --listening log.csv --as-of soon', /--as-of "soon" is not a date/],
    [' --listening log.csv --encoding klingon', /not an encoding/],
    [' --listening log.csv --country XX', /not a country/],
  ])('refuse%s', async (flags, message) => {
    expect(await refusal(run(`--beneficiaries people.csv${flags}`))).toMatch(message);
  });

  it('do not take both a history and a listening log', async () => {
    await expect(
      run('--beneficiaries people.csv --history a.csv --listening log.csv'),
    ).rejects.toThrow(/cannot be used with/);
  });

  it.skipIf(process.platform === 'win32')('read a pipe, though that takes two passes', async () => {
    const pipe = join(folder, 'pipe');
    execFileSync('mkfifo', [pipe]);
    const [{ ids }] = await Promise.all([
      readPeople(fileSource(pipe)),
      writeFile(pipe, FILES['people.csv']),
    ]);
    expect(ids).toEqual(['B1', 'B2', 'B3']);
  });
});
