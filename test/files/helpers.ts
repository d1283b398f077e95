import { Readable } from 'node:stream';
import type { Cohort } from '../../src/engine/cohort/cohort.js';
import { periodLabel } from '../../src/engine/cohort/periods.js';
import { InputError } from '../../src/engine/input-error.js';
import { readBeneficiaries } from '../../src/files/beneficiaries.js';
import { readCohort } from '../../src/files/cohort.js';
import type { CohortReadSettings, Sources } from '../../src/files/cohort.js';
import type { ReadSettings } from '../../src/files/settings.js';
import { bufferSource } from '../../src/files/source.js';
import type { ByteSource, Source } from '../../src/files/source.js';

/** Every person and phone in these tests is made up. */
export const NOW = Date.UTC(2026, 5, 3);

type Content = string | Buffer;
export type Files = Partial<Record<'beneficiaries' | 'history' | 'listening' | 'calls', Content>>;

export function lines(...rows: string[]): string {
  return `${rows.join('\n')}\n`;
}

/** A source that hands its bytes over a few at a time. */
export function trickle(content: Content, size: number): ByteSource {
  const bytes = Buffer.from(content);
  function* pieces() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  return { name: 'trickle.csv', open: () => Readable.from(pieces()) };
}

export async function readPeople(content: Content | Source, settings: ReadSettings = {}) {
  const isContent = typeof content === 'string' || Buffer.isBuffer(content);
  const source = isContent ? bufferSource('beneficiaries.csv', content) : content;
  const reading = await readBeneficiaries(source, settings);
  const people = [];
  for await (const batch of reading.batches()) people.push(...batch);
  const features = Object.fromEntries(
    reading.features.map(({ name }, i) => [name, people.map((person) => person.features[i])]),
  );
  const kinds = Object.fromEntries(reading.features.map(({ name, kind }) => [name, kind]));
  return { people, ids: people.map(({ id }) => id), features, kinds, summary: reading.summary() };
}

export async function read(files: Files, settings: CohortReadSettings = {}) {
  const sources = Object.entries({ beneficiaries: lines('id', 'B1', 'B2'), ...files }).map(
    ([kind, content]) => [kind, bufferSource(`${kind}.csv`, content)],
  );
  const result = await readCohort(Object.fromEntries(sources) as Sources, {
    now: NOW,
    commandLine: true,
    ...settings,
  });
  return {
    ...result,
    rows: rowsOf(result.cohort),
    notes: result.summaries.flatMap(({ notes }) => notes).join('\n'),
    warnings: result.summaries.flatMap(({ warnings }) => warnings).join('\n'),
  };
}

/** Each row as "id period state action", with _ for a blank. */
function rowsOf({ ids, history, calendar }: Cohort): string[] {
  const show = (value: number) => (value < 0 ? '_' : value);
  return ids.flatMap((id, person) =>
    Array.from({ length: history.start[person + 1] - history.start[person] }, (_, i) => {
      const row = history.start[person] + i;
      const period = periodLabel(history.period[row], calendar);
      return `${id} ${period} ${show(history.state[row])} ${show(history.action[row])}`;
    }),
  );
}

/** The message of the InputError that the work must end in. */
export async function refusal(work: Promise<unknown>): Promise<string> {
  try {
    await work;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('It was accepted.');
}
