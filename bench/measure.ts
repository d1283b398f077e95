import { mean, standardDeviation } from '../src/engine/numeric/statistics.js';

/** The quickest of several runs, in milliseconds: other load can only slow a run down. */
export async function fastest(runs: number, work: () => unknown): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

/** Three significant digits. */
export function figure(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

export function meanAndError(values: readonly number[], digits = 2): string {
  const error = standardDeviation(values) / Math.sqrt(values.length);
  return `${mean(values).toFixed(digits)} ± ${error.toFixed(digits)}`;
}

export function verdict(met: boolean): string {
  return met ? 'met' : 'MISSED';
}

/** Prints a Markdown table whose columns are the keys of the first row. */
export function printTable(title: string, rows: readonly Record<string, string | number>[]): void {
  const columns = Object.keys(rows[0]);
  const lines = [columns, columns.map(() => '---'), ...rows.map((row) => Object.values(row))];
  console.log(`\n### ${title}\n`);
  for (const cells of lines) console.log(`| ${cells.join(' | ')} |`);
}
