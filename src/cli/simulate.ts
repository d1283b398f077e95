import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { domainNamed, DOMAINS, PLANNERS } from '../engine/catalogue.js';
import { actionSettings } from '../engine/contracts/actions.js';
import type { OtherAction } from '../engine/contracts/actions.js';
import { InputError } from '../engine/input-error.js';
import { scaled } from '../engine/numeric/intervals.js';
import type { Estimate } from '../engine/numeric/statistics.js';
import { withoutControls } from '../engine/validity/control-arms.js';
import { figure, interval } from '../engine/workflows/audit/words.js';
import { train } from '../engine/workflows/train.js';
import { whatIf, whatIfOnDomain } from '../engine/workflows/what-if.js';
import type { WhatIf } from '../engine/workflows/what-if.js';
import { levelsOf } from '../engine/workflows/what-if/curve.js';
import {
  contendersOf,
  DEFAULT_PERIODS,
  DEFAULT_RUNS,
  questionOf,
} from '../engine/workflows/what-if/settings.js';
import type { WhatIfSettings } from '../engine/workflows/what-if/settings.js';
import { readModel } from '../files/model.js';
import { checkWritable, writeAll } from '../files/output.js';
import { whatIfPage } from '../files/what-if-page.js';
import { controlFlags, controlsIn } from './control-flags.js';
import type { ControlOptions } from './control-flags.js';
import { budgetFlag, collectPair, discountFlag, seedFlag, settingFlag } from './flags.js';
import { addInputOptions, expectedBy, inputPaths, readInputs } from './inputs.js';
import type { InputOptions } from './inputs.js';
import { otherActionFlag } from './planner-flags.js';
import { showProgress } from './progress.js';
import { withRuntime } from './runtime.js';
import { textTable } from './table.js';

interface SimulateOptions
  extends Partial<InputOptions>, ControlOptions, Omit<WhatIfSettings, 'planners' | 'periods'> {
  readonly domain?: string;
  readonly people?: number;
  readonly model?: string;
  readonly planners?: string[];
  readonly plannerOption?: Record<string, string>;
  readonly otherAction?: OtherAction[];
  readonly horizon?: number;
  readonly json?: string;
  readonly html?: string;
}

const itemsIn = (text: string): string[] => text.split(',').map((item) => item.trim());

function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give whole numbers.');
}

function flags(): Record<string, Option[]> {
  const count = (name: string, about: string): Option =>
    new Option(`${name} <count>`, about).argParser(wholeNumber);
  const planners = PLANNERS.map(({ name }) => name).join(', ');
  return {
    'What to try:': [
      budgetFlag('the usual budget, to compare with; by default, half to twice it is tried'),
      new Option('--budgets <list>', 'the budgets to try, such as 50,100,150').argParser((text) =>
        itemsIn(text).map(wholeNumber),
      ),
      new Option('--planners <list>', `of ${planners} (default: whittle,random)`).argParser(
        itemsIn,
      ),
      new Option('--planner-option <planner.name=value>', 'may be repeated').argParser(collectPair),
      otherActionFlag().conflicts('domain'),
      count('--horizon', `periods in each run (default: ${DEFAULT_PERIODS})`),
      count('--runs', `(default: ${DEFAULT_RUNS})`),
      settingFlag('--cooldown <lists>', 'cooldown', 'lists to sit out after being reached'),
      settingFlag('--explore <share>', 'explore', 'share of the list swapped at random'),
      ...controlFlags().map((flag) => flag.conflicts('domain')),
      discountFlag(),
      seedFlag(),
    ],
    "On what (a domain, or else a program's files):": [
      new Option('--domain <name>', "a paper's made-up domain")
        .choices(DOMAINS.map(({ name }) => name))
        .conflicts(['beneficiaries', 'history', 'listening', 'calls', 'model']),
      count('--people', "in the domain (default: the paper's)").conflicts('beneficiaries'),
      new Option('--model <file>', 'a saved model, in place of training one'),
    ],
    'Output:': [
      new Option('--html <file>', 'the chart and the table, as one page'),
      new Option('--json <file>', 'the figures'),
    ],
  };
}

async function onDomain(name: string, settings: WhatIfSettings): Promise<WhatIf> {
  const progress = showProgress('Simulating');
  return whatIfOnDomain(domainNamed(name), settings, progress.update).finally(progress.close);
}

async function onProgram(options: SimulateOptions, settings: WhatIfSettings): Promise<WhatIf> {
  const { beneficiaries, model, discount, seed } = options;
  if (beneficiaries === undefined) {
    throw new InputError('Say what to simulate: --beneficiaries with --history, or --domain.');
  }
  if (settings.budget === undefined && settings.budgets === undefined) {
    throw new InputError('Say which budgets to try, with --budget or --budgets.');
  }
  const { budgets, budget = budgets[0] } = questionOf(settings);
  const saved = model === undefined ? undefined : await readModel(model);
  const inputs = await readInputs({ ...options, beneficiaries }, saved && expectedBy(saved));
  const { cohort } = inputs;
  const callable = withoutControls(cohort, controlsIn(inputs, options));
  const trained =
    saved ??
    (await withRuntime('Training', cohort, (runtime) =>
      train(cohort, { ...actionSettings(options.otherAction), budget, discount, seed }, runtime),
    ));
  const progress = showProgress('Simulating');
  return whatIf(callable, trained, settings, progress.update).finally(progress.close);
}

function tableOf({ curves, withoutCalls }: WhatIf): string {
  const ranged = (value?: Estimate): string =>
    value ? `${figure(value.estimate, 1)} (${interval(value)})` : '';
  const { usual } = curves[0];
  const rows = [
    [
      ...['planner', 'budget', 'simulated engagement, %', 'more people engaged than with no calls'],
      `than with the usual ${usual?.budget ?? ''}`,
    ],
    ['no calls', '0', ranged(scaled(withoutCalls, 100)), '', ''],
    ...curves.flatMap((curve) =>
      levelsOf(curve).map(({ budget, engagement, gain, overUsual }) => [
        curve.planner,
        String(budget),
        ranged(scaled(engagement, 100)),
        ranged(gain),
        ranged(overUsual),
      ]),
    ),
  ];
  return textTable(usual ? rows : rows.map((row) => row.slice(0, -1)));
}

async function run(options: SimulateOptions): Promise<void> {
  const { domain, json, html } = options;
  const planners = contendersOf(options.planners, options.plannerOption);
  const settings = {
    ...options,
    ...actionSettings(options.otherAction),
    planners,
    periods: options.horizon,
  };
  await checkWritable([json, html], [...inputPaths(options), options.model]);
  const found = await (domain === undefined
    ? onProgram(options, settings)
    : onDomain(domain, settings));

  for (const warning of found.warnings) console.error(`Warning: ${warning}`);
  await writeAll([
    ...(json === undefined ? [] : [{ path: json, content: `${JSON.stringify(found, null, 2)}\n` }]),
    ...(html === undefined ? [] : [{ path: html, content: whatIfPage(found) }]),
  ]);
  console.log(`${tableOf(found)}\n\n${found.verdict}`);
}

export function addSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description("run planners across budgets, on a program's fitted model or a paper's domain");
  for (const [heading, options] of Object.entries(flags())) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  addInputOptions(command).action(run);
  // A domain needs no files.
  for (const option of command.options) option.makeOptionMandatory(false);
}
