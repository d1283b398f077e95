import { leaksIn } from '../src/engine/validity/leaks.js';
import { CALLING, DYNAMICS, HONEST, LEAKY, leakyProgram } from './leaky-programs.js';
import type { LeakyDesign } from './leaky-programs.js';
import { fastest, figure, printTable } from './measure.js';

const SIZES = [
  { people: 500, weeks: 8, seeds: 5 },
  { people: 3000, weeks: 12, seeds: 2 },
  { people: 20_000, weeks: 5, seeds: 1 },
];

function designsOf({ seeds, ...size }: (typeof SIZES)[number], logged: boolean): LeakyDesign[] {
  return Object.keys(CALLING).flatMap((calling) =>
    Object.keys(DYNAMICS).flatMap((dynamics) =>
      Array.from({ length: seeds }, (_, seed) => ({ ...size, calling, dynamics, logged, seed })),
    ),
  );
}

export default async function (): Promise<void> {
  const columns = SIZES.flatMap((size) =>
    [true, false].map((logged) => ({
      title: `${figure(size.people)} people, ${size.weeks} weeks, ${logged ? 'logged' : 'not logged'}`,
      found: designsOf(size, logged).map((design) =>
        leaksIn(leakyProgram(design, { ...HONEST, ...LEAKY })).map(({ name }) => name),
      ),
    })),
  );
  const row = (label: string, names: readonly string[]): Record<string, string> => {
    const cells = columns.map(({ title, found }) => {
      const hits = found.filter((leaks) => leaks.some((name) => names.includes(name))).length;
      return [title, `${hits} of ${found.length}`] as const;
    });
    return { Feature: label, ...Object.fromEntries(cells) };
  };
  printTable('Programs in which a feature was left out', [
    row('any from before the calls', Object.keys(HONEST)),
    ...Object.keys(LEAKY).map((name) => row(name.replaceAll('_', ' '), [name])),
  ]);

  const large = leakyProgram({ ...designsOf(SIZES[1], false)[0], people: 200_000 }, HONEST);
  const seconds = (await fastest(2, () => leaksIn(large))) / 1000;
  console.log(
    `\nTesting ${large.features.length} features of 200,000 people took ${figure(seconds)} s.`,
  );
}
