import { Option } from 'commander';
import type { Command } from 'commander';
import { actionSettings, checkActions } from '../engine/contracts/actions.js';
import type { OtherAction } from '../engine/contracts/actions.js';
import { NOT_RECORDED } from '../engine/evaluation/groups.js';
import { InputError } from '../engine/input-error.js';
import { auditWith } from '../engine/workflows/audit.js';
import type { Audit } from '../engine/workflows/audit.js';
import type { AuditSettings, Records } from '../engine/workflows/audit/settings.js';
import { spelledAsIn } from '../files/audit/names.js';
import { auditPage } from '../files/audit/page.js';
import { auditSheet } from '../files/audit/sheet.js';
import { parsePeriod } from '../files/cells/periods.js';
import { contentFor } from '../files/export.js';
import { readModel } from '../files/model.js';
import { checkWritable, writeAll } from '../files/output.js';
import type { OutputFile } from '../files/output.js';
import { auditSummary } from './audit-summary.js';
import { budgetFlag, collect, seedFlag } from './flags.js';
import { addInputOptions, expectedBy, inputPaths, readInputs } from './inputs.js';
import type { InputOptions, Inputs } from './inputs.js';
import { otherActionFlag } from './planner-flags.js';
import { withRuntime } from './runtime.js';

interface AuditOptions extends InputOptions {
  readonly start?: string;
  readonly end?: string;
  readonly site?: string[];
  readonly control?: string;
  readonly otherAction?: OtherAction[];
  readonly seed: number;
  readonly model?: string;
  readonly otherModel?: string;
  readonly budget?: number;
  readonly json?: string;
  readonly html?: string;
  readonly csv?: string;
  readonly title?: string;
  readonly partial?: boolean;
}

function flags(): Record<string, Option[]> {
  return {
    'What is audited:': [
      new Option('--start <period>', 'the baseline: calls after it count (default: the first)'),
      new Option('--end <period>', 'the last period whose calls count (default: the last)'),
      new Option('--site <name>', 'only this site; may be repeated').argParser(collect),
      new Option('--control <arm>', 'analyse a trial: the trial_arm that others are compared with'),
      otherActionFlag(),
      seedFlag(),
    ],
    'Model health:': [
      new Option('--model <file>', 'a saved model to check'),
      new Option('--other-model <file>', 'another, whose list is compared with its own'),
      budgetFlag("the length of those lists (default: the model's)").makeOptionMandatory(false),
    ],
    'Output:': [
      new Option('--html <file>', 'the report, as one page'),
      new Option('--json <file>', 'every figure'),
      new Option('--csv <file>', 'every figure, one to a row, as CSV or xlsx'),
      new Option('--title <text>', "the report's heading"),
      new Option('--partial', 'report the rest even if no effect can be estimated'),
    ],
  };
}

function settingsOf(options: AuditOptions, { cohort, details }: Inputs): AuditSettings {
  const { start, end, control, seed, budget } = options;
  const { site, trialArm, auditFeatures } = details;
  return {
    ...actionSettings(options.otherAction),
    start: start === undefined ? start : parsePeriod(start, cohort.calendar, '--start'),
    end: end === undefined ? end : parsePeriod(end, cohort.calendar, '--end'),
    onlySites: options.site?.map((name) => spelledAsIn(site, name)),
    control: control === undefined ? control : spelledAsIn(trialArm, control),
    site,
    trialArm,
    auditFeatures,
    seed,
    budget,
  };
}

/** Files do not say who made a call, so it is put down to the person's own worker. */
function recordsOf({ details: { worker } }: Inputs): Records {
  if (!worker) return {};
  return {
    handlingOf: (person) => ({
      caller: worker[person] || NOT_RECORDED,
      attempts: 1,
      withdrawn: false,
    }),
  };
}

async function filesOf(
  audit: Audit,
  { json, html, csv, title }: AuditOptions,
): Promise<OutputFile[]> {
  const files: OutputFile[] = [];
  if (json !== undefined)
    files.push({ path: json, content: `${JSON.stringify(audit, null, 2)}\n` });
  if (html !== undefined) files.push({ path: html, content: auditPage(audit, title) });
  if (csv !== undefined)
    files.push({ path: csv, content: await contentFor(csv, auditSheet(audit)) });
  return files;
}

async function run(options: AuditOptions): Promise<void> {
  const paths = [options.model, options.otherModel].filter((path) => path !== undefined);
  if (options.otherModel !== undefined && options.model === undefined) {
    throw new InputError('--other-model needs a model to be compared with. Add --model FILE.');
  }
  checkActions(actionSettings(options.otherAction), Infinity);
  await checkWritable(
    [options.json, options.html, options.csv],
    [...inputPaths(options), ...paths],
  );
  const models = await Promise.all(paths.map(readModel));
  const [model, otherModel] = [models.at(0), models.at(1)];
  const inputs = await readInputs(options, model && expectedBy(model));
  const settings = { ...settingsOf(options, inputs), model, otherModel };
  const found = await withRuntime('Auditing', inputs.cohort, (runtime) =>
    auditWith(recordsOf(inputs), inputs.cohort, settings, runtime),
  );
  const others = found.actions?.some(({ obstacle }) => obstacle === null);
  if (found.obstacle && !found.trial && !others && !options.partial) {
    throw new InputError(`${found.obstacle} For the rest of the report alone, add --partial.`);
  }

  for (const warning of found.warnings) console.error(`Warning: ${warning}`);
  await writeAll(
    await filesOf({ ...found, warnings: [...found.warnings, ...inputs.warnings] }, options),
  );
  console.log(auditSummary(found));
}

export function addAudit(program: Command): void {
  const command = program
    .command('audit')
    .description('show what the calls achieved, whom they reached, and how sure that is');
  for (const [heading, options] of Object.entries(flags())) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  addInputOptions(command).action(run);
}
