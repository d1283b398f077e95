import { Option } from 'commander';
import type { Command } from 'commander';
import { AUTO, methodNamed, METHODS, PLANNERS } from '../engine/catalogue.js';
import type { Cohort } from '../engine/cohort/cohort.js';
import { periodLabel } from '../engine/cohort/periods.js';
import { actionSettings } from '../engine/contracts/actions.js';
import type { OtherAction } from '../engine/contracts/actions.js';
import { resolveOptions } from '../engine/contracts/options.js';
import { plan } from '../engine/workflows/plan.js';
import { choosePlanner } from '../engine/workflows/planner-choice.js';
import type { PlannerSettings } from '../engine/workflows/planner-choice.js';
import { saveModel } from '../engine/workflows/saved-model.js';
import { train } from '../engine/workflows/train.js';
import { NO_METHOD } from '../engine/workflows/trained-model.js';
import type { TrainedModel } from '../engine/workflows/trained-model.js';
import { contentFor, toCsv } from '../files/export.js';
import { readModel } from '../files/model.js';
import { checkWritable, writeAll } from '../files/output.js';
import type { OutputFile } from '../files/output.js';
import { closeToOthersIfFile } from '../files/owner-only.js';
import { controlFlags, controlsIn } from './control-flags.js';
import type { ControlOptions } from './control-flags.js';
import { budgetFlag, collectPair, discountFlag, seedFlag, settingFlag } from './flags.js';
import {
  addInputOptions,
  afterMissingWeeks,
  expectedBy,
  inputPaths,
  readInputs,
} from './inputs.js';
import type { InputOptions } from './inputs.js';
import { periodNote } from './period-note.js';
import { actionsSheet, indicesSheet, listSheet } from './plan-outputs.js';
import { otherActionFlag, plannerOptionFlag } from './planner-flags.js';
import { withRuntime } from './runtime.js';

interface PlanOptions extends InputOptions, ControlOptions {
  readonly budget: number;
  readonly method: string;
  readonly option?: Record<string, string>;
  readonly planner?: string;
  readonly plannerOption?: Record<string, string>;
  readonly otherAction?: OtherAction[];
  readonly discount?: number;
  readonly seed: number;
  readonly cooldown: number;
  readonly explore: number;
  readonly warmUp: number;
  readonly seenWithin?: number;
  readonly model?: string;
  readonly replaces?: string;
  readonly saveModel?: string;
  readonly out?: string;
  readonly indices?: string;
  readonly actions?: string;
  readonly report?: string;
}

const namesOf = (entries: readonly { name: string }[]): string[] => entries.map(({ name }) => name);

function flags(): Record<string, Option[]> {
  return {
    'The list:': [
      budgetFlag('what can be spent in a period, where a call costs 1'),
      otherActionFlag(),
      new Option(
        '--planner <name>',
        'how people are ranked (default: whittle; with other actions, lagrangian)',
      ).choices(namesOf(PLANNERS)),
      plannerOptionFlag(),
      settingFlag('--cooldown <lists>', 'cooldown', 'lists to sit out after being reached').default(
        0,
      ),
      settingFlag(
        '--explore <share>',
        'explore',
        'share of the list swapped at random, for later audits',
      ).default(0),
      settingFlag(
        '--warm-up <periods>',
        'warmUp',
        'periods from enrolment to a first call',
      ).default(0),
      settingFlag(
        '--seen-within <periods>',
        'seenWithin',
        'list only those observed or enrolled this lately',
      ),
      ...controlFlags(),
      seedFlag(),
    ],
    'The model:': [
      new Option('--method <name>', 'how it learns').choices(namesOf(METHODS)).default(AUTO.name),
      new Option('--option <name=value>', "one of the method's options; may be repeated").argParser(
        collectPair,
      ),
      discountFlag(),
      new Option('--save-model <file>', 'save it'),
      new Option('--model <file>', 'plan from a saved one, without training').conflicts([
        'method',
        'option',
      ]),
      new Option(
        '--replaces <file>',
        'a saved one to compare the new one with, or to fine-tune from',
      ).conflicts('model'),
    ],
    'Output:': [
      new Option('--out <file>', 'the list, as CSV or xlsx (default: standard output)'),
      new Option('--indices <file>', "everyone's index in every state"),
      new Option('--actions <file>', "everyone's action and propensity, to add to the history"),
      new Option('--report <file>', 'the method, the evidence and the warnings, as JSON'),
    ],
  };
}

function planningOf({ planner, plannerOption, otherAction }: PlanOptions): PlannerSettings {
  return { planner, plannerOptions: plannerOption, ...actionSettings(otherAction) };
}

async function trainIfNeeded(
  cohort: Cohort,
  options: PlanOptions,
  rival?: TrainedModel,
): Promise<TrainedModel | undefined> {
  const { budget, method, discount, seed } = options;
  const planning = planningOf(options);
  const { planner } = choosePlanner(planning, { budget, stateCount: cohort.stateCount });
  const needed = planner.needs.length > 0 || planner.train !== undefined;
  if (!needed && options.saveModel === undefined) return undefined;
  const settings = { ...planning, budget, method, options: options.option, discount, seed, rival };
  return withRuntime('Training', cohort, (runtime) => train(cohort, settings, runtime));
}

async function run(options: PlanOptions): Promise<void> {
  const { out, indices, actions, report, saveModel: modelPath } = options;
  resolveOptions(methodNamed(options.method), options.option);
  const planning = planningOf(options);
  choosePlanner(planning, options);
  await checkWritable(
    [out, indices, actions, report, modelPath],
    [...inputPaths(options), options.model, options.replaces],
  );

  const saved = options.model === undefined ? undefined : await readModel(options.model);
  const rival = options.replaces === undefined ? undefined : await readModel(options.replaces);
  const inputs = await readInputs(options, saved && expectedBy(saved));
  const { cohort } = inputs;
  const excluded = controlsIn(inputs, options);
  const trained = saved ?? (await trainIfNeeded(cohort, options, rival));
  const list = plan(cohort, trained, {
    ...options,
    ...planning,
    ...afterMissingWeeks(inputs, options),
    excluded,
  });

  const found = [...(trained?.report.warnings ?? []), ...list.warnings];
  if (!saved && trained?.report.backend)
    console.error(`TensorFlow.js ran as ${trained.report.backend}.`);
  if (trained?.report.choice) console.error(trained.report.choice.why);
  if (trained && !found.includes(trained.report.verdict)) console.error(trained.report.verdict);
  for (const warning of found) console.error(`Warning: ${warning}`);
  console.error(periodNote(list.period, cohort.calendar, options.timeZone));

  const summary = {
    method: NO_METHOD,
    ...trained?.report,
    planner: list.planner,
    period: periodLabel(list.period, cohort.calendar),
    listed: list.entries.length,
    warnings: [...inputs.warnings, ...found],
  };
  const sheet = listSheet(list, inputs.details, planning);
  const files: OutputFile[] = [];
  if (out !== undefined) files.push({ path: out, content: await contentFor(out, sheet) });
  if (indices !== undefined)
    files.push({ path: indices, content: await contentFor(indices, indicesSheet(list, cohort)) });
  if (actions !== undefined)
    files.push({ path: actions, content: await contentFor(actions, actionsSheet(list, cohort)) });
  if (report !== undefined)
    files.push({ path: report, content: `${JSON.stringify(summary, null, 2)}\n` });
  if (modelPath !== undefined && trained)
    files.push({ path: modelPath, content: saveModel(trained) });
  await writeAll(files);
  if (out !== undefined) return;
  closeToOthersIfFile(process.stdout.fd);
  process.stdout.write(toCsv(sheet));
}

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description("learn from a program's history, and print next period's call list");
  for (const [heading, options] of Object.entries(flags())) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  addInputOptions(command).action(run);
}
