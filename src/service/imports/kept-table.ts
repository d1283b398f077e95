import { pipeline, Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { InputError } from '../../engine/input-error.js';
import type { FormatSettings } from '../../files/settings.js';
import type { GridSource } from '../../files/source.js';
import type { Grid, Rows } from '../../files/tables/grid.js';

/*
 * The form in which an upload is kept once an erasure has taken rows out of it: the cells of the
 * one table that was read, whatever the file's own format. It is gzipped lines of JSON, a
 * `Preface` and then batches of `Rows`. Stored data depend on this form.
 */
interface Preface extends Pick<Grid, 'kind' | 'label' | 'head' | 'warnings'> {
  readonly format: string;
  /** The setting under which the cells were decoded. */
  readonly encoding?: string;
}

/** A failure destroys the last stream of a pipeline, and so reaches whoever reads that. */
const leaveToReader = (): void => undefined;

/** The rows that are left out stay as empty ones, so that the others keep their numbers. */
export function packTable(
  grid: Grid,
  { encoding }: FormatSettings,
  leftOut: ReadonlySet<number>,
): Readable {
  const thinned = ({ first, cells, characters }: Rows): Rows => {
    return { first, characters, cells: cells.map((row, i) => (leftOut.has(first + i) ? [] : row)) };
  };
  async function* lines(): AsyncGenerator<string> {
    const { kind, label, warnings } = grid;
    const [format, head] = [grid.format(), thinned(grid.head)];
    yield `${JSON.stringify({ kind, label, warnings, format, head, encoding } satisfies Preface)}\n`;
    for await (const rows of grid.rows()) yield `${JSON.stringify(thinned(rows))}\n`;
  }
  return pipeline(Readable.from(lines()), createGzip(), leaveToReader);
}

async function* linesOf(packed: Readable): AsyncGenerator<string> {
  const text = pipeline(packed, createGunzip(), leaveToReader).setEncoding('utf8');
  let unfinished = '';
  for await (const piece of text as AsyncIterable<string>) {
    const [start, ...others] = piece.split('\n');
    const lines = [unfinished + start, ...others];
    unfinished = lines.pop() ?? '';
    yield* lines;
  }
}

async function prefaceOf(packed: Readable): Promise<Preface> {
  for await (const line of linesOf(packed)) return JSON.parse(line) as Preface;
  throw new Error('A kept table has no preface.');
}

export function keptTable(name: string, open: () => Readable): GridSource {
  async function* rows(): AsyncGenerator<Rows> {
    let position = 0;
    for await (const line of linesOf(open())) if (position++ > 0) yield JSON.parse(line) as Rows;
  }
  return {
    name,
    async grid(settings) {
      const { format, encoding, ...preface } = await prefaceOf(open());
      if (preface.kind === 'text' && (settings.encoding ?? encoding) !== encoding) {
        throw new InputError(
          `${name} was rewritten when someone in it was erased, so its encoding cannot be changed. Upload it again.`,
        );
      }
      return { ...preface, format: () => format, rows };
    },
  };
}
