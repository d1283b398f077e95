import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { METHODS } from '../engine/catalogue.js';
import { periodUnit } from '../engine/cohort/periods.js';
import { doublyRobust, ESTIMATORS } from '../engine/evaluation/estimators.js';
import { figure } from '../engine/workflows/audit/words.js';
import { compare } from '../engine/workflows/compare.js';
import type { Comparison } from '../engine/workflows/compare.js';
import { allowedFor } from '../engine/workflows/covariate-note.js';
import { checkWritable, writeAll } from '../files/output.js';
import { budgetFlag, discountFlag, seedFlag } from './flags.js';
import { addInputOptions, inputPaths, readInputs } from './inputs.js';
import type { InputOptions } from './inputs.js';
import { withRuntime } from './runtime.js';
import { textTable } from './table.js';

interface CompareOptions extends InputOptions {
  readonly budget: number;
  readonly methods?: string[];
  readonly discount?: number;
  readonly seed: number;
  readonly json?: string;
}

function parseMethods(text: string): string[] {
  const known = METHODS.map(({ name }) => name);
  const methods = text.split(',').map((name) => name.trim());
  if (methods.every((name) => known.includes(name))) return methods;
  throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
}

export function comparisonTable({ methods }: Comparison, unit: string): string {
  const per100 = (value: number): string => figure(100 * value, 1).replace('−', '-');
  const rows = methods.map(({ method, gains, logLoss, seconds }) => {
    const { estimate, low, high, effectiveSampleSize } = gains[doublyRobust.name];
    const interval = `${per100(low)} to ${per100(high)}`;
    return [
      method,
      per100(estimate),
      interval,
      effectiveSampleSize.toFixed(0),
      logLoss.toFixed(4),
      seconds.toFixed(1),
    ];
  });
  return [
    textTable([
      ['method', 'gain', '95% interval', 'effective calls', 'log loss', 'seconds'],
      ...rows,
    ]),
    '',
    `Gain: extra engaged ${unit}s per 100 calls over random calling, in the ${unit} after the call, on`,
    'the logged states of held-out people (doubly robust). The intervals hold for all methods at once.',
    '',
  ].join('\n');
}

async function run(options: CompareOptions): Promise<void> {
  await checkWritable([options.json], inputPaths(options));
  const { cohort, warnings } = await readInputs(options);
  const comparison = await withRuntime('Comparing', cohort, (runtime) =>
    compare(cohort, options, runtime),
  );
  for (const warning of comparison.warnings) console.error(`Warning: ${warning}`);

  if (options.json !== undefined) {
    const report = { ...comparison, warnings: [...warnings, ...comparison.warnings] };
    await writeAll([{ path: options.json, content: `${JSON.stringify(report, null, 2)}\n` }]);
  }
  if (comparison.methods.length > 0)
    console.log(comparisonTable(comparison, periodUnit(cohort.calendar)));
  console.log([comparison.verdict, ...allowedFor(comparison.covariates)].join('\n'));
  if (comparison.choice) console.log(`auto: ${comparison.choice.why}`);
}

export function addCompare(program: Command): void {
  const estimators = ESTIMATORS.map(({ name }) => name).join(', ');
  const command = program
    .command('compare')
    .description("show each method's gain over random calling, on held-out people")
    .addOption(budgetFlag())
    .addOption(
      new Option('--methods <names>', 'separated by commas (default: all)').argParser(parseMethods),
    )
    .addOption(discountFlag())
    .addOption(seedFlag())
    .option('--json <file>', `the same, by every estimator: ${estimators}`);
  addInputOptions(command).action(run);
}
