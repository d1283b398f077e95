import { Option } from 'commander';
import type { Command } from 'commander';
import { observedSpan } from '../engine/cohort/cohort.js';
import type { Cohort } from '../engine/cohort/cohort.js';
import type { Calendar } from '../engine/cohort/periods.js';
import { InputError } from '../engine/input-error.js';
import { stateLag } from '../engine/workflows/state-lag.js';
import type { TrainedModel } from '../engine/workflows/trained-model.js';
import { CALENDARS } from '../files/cells/calendars.js';
import { DATE_ORDERS } from '../files/cells/dates.js';
import { DECIMAL_MARKS } from '../files/cells/numbers.js';
import { WEEK_NUMBERS } from '../files/cells/periods.js';
import { countryCode } from '../files/cells/phones.js';
import { readCohort } from '../files/cohort.js';
import type { Sources } from '../files/cohort.js';
import type { Details } from '../files/cohort/register.js';
import { parseMappings } from '../files/columns/mapping.js';
import { readJson } from '../files/json.js';
import { describeSummary } from '../files/report.js';
import { SILENT_WEEKS } from '../files/settings.js';
import type {
  FeatureKind,
  FormatSettings,
  ListeningSettings,
  Mappings,
} from '../files/settings.js';
import { fileSource } from '../files/source.js';
import type { ByteSource } from '../files/source.js';
import { collect } from './flags.js';
import { idSecretFor } from './id-secret.js';

const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];

export interface InputOptions extends FormatSettings, ListeningSettings {
  readonly beneficiaries: string;
  readonly history?: string;
  readonly listening?: string;
  readonly calls?: string;
  readonly covariate?: string[];
  readonly after?: string[];
  readonly mapping?: string;
  readonly timeZone?: string;
  readonly weekStart?: string;
  readonly periods?: Calendar['kind'];
  readonly country?: string;
  readonly asWritten?: boolean;
  readonly asOf?: string;
  readonly confirmWeek?: string[];
}

/** What a saved model has fixed. */
export interface Expected {
  readonly featureKinds?: readonly FeatureKind[];
  readonly stateCount?: number;
  readonly calendar?: Calendar;
}

export function expectedBy({ model, report }: TrainedModel): Expected {
  return {
    featureKinds: model.features,
    stateCount: model.stateCount,
    calendar: report.data.calendar,
  };
}

export interface Inputs {
  readonly cohort: Cohort;
  readonly details: Details;
  readonly warnings: string[];
  /** The periods, in order, whose states were taken for an outage. */
  readonly missingWeeks: readonly number[];
}

/**
 * A missing week has passed like any other, so the list is for the week after it. Nobody could be
 * seen in it, so it is not held against them.
 */
export function afterMissingWeeks(
  { cohort, missingWeeks }: Inputs,
  { planner, seenWithin }: { readonly planner?: string; readonly seenWithin?: number },
): { period?: number; seenWithin?: number } {
  const last = missingWeeks.at(-1);
  const latest = observedSpan(cohort)?.last ?? -Infinity;
  if (last === undefined || last < latest) return {};
  const lag = planner === undefined ? 1 : stateLag({ planner });
  const isBounded = seenWithin !== undefined && Number.isFinite(latest);
  return { period: last + lag, seenWithin: isBounded ? seenWithin + last - latest : undefined };
}

function inputOptions(): Record<string, Option[]> {
  const forLogs = (option: Option): Option => option.conflicts('history');
  return {
    'Files (CSV, TSV or xlsx, gzipped or not):': [
      new Option('--beneficiaries <file>', 'people: an id, and any features').makeOptionMandatory(),
      new Option('--history <file>', 'states and actions, by person and period'),
      forLogs(new Option('--listening <file>', 'message attempts, in place of --history')),
      new Option('--calls <file>', "health workers' calls, which become actions"),
    ],
    'What staff went by:': [
      new Option(
        '--covariate <column>',
        "a column of the history that was known before its row's action; may be repeated",
      )
        .argParser(collect)
        .conflicts('listening'),
      new Option(
        '--after <column>',
        'a column of the history that was filled in after the action; may be repeated',
      )
        .argParser(collect)
        .conflicts('listening'),
    ],
    'Weeks and states:': [
      new Option(
        '--time-zone <zone>',
        "the program's, such as Asia/Kolkata (default: each time's own offset)",
      ),
      new Option('--week-start <day>', 'first day of the week (default: monday)').choices(WEEKDAYS),
      forLogs(
        new Option(
          '--thresholds <seconds>',
          'listening time for each state above 0, such as 15,60 (default: 30)',
        ),
      ).argParser((text) => text.split(',').map(Number)),
      forLogs(
        new Option('--silent-weeks <meaning>', 'a week with no attempt (default: missing)'),
      ).choices(SILENT_WEEKS),
      new Option('--as-of <date>', 'when the files were exported (default: now)'),
      new Option(
        '--confirm-week <period>',
        'count a week that looks like an outage; may be repeated',
      ).argParser(collect),
    ],
    'Only if a file needs them:': [
      new Option('--mapping <file>', "JSON that says what other systems' columns mean"),
      new Option('--date-order <order>', 'for dates such as 03/04/2026').choices(DATE_ORDERS),
      new Option('--decimal <mark>', 'for numbers such as 1,234').choices(DECIMAL_MARKS),
      new Option('--periods <kind>', 'for periods such as 46027').choices(['integers', 'weeks']),
      new Option('--calendar <name>', 'for dates that are not Gregorian').choices(CALENDARS),
      new Option('--week-numbers <kind>', 'for weeks such as 2026-W51').choices(WEEK_NUMBERS),
      new Option('--as-written', 'take in cells that look like slips, and a week that is not over'),
      new Option('--encoding <name>', 'for text that is not Unicode or Windows-1252'),
      new Option('--sheet <name>', 'for a workbook with several'),
      new Option('--country <code>', 'for phones without a country code, such as IN').argParser(
        countryCode,
      ),
    ],
  };
}

export function addInputOptions(command: Command): Command {
  for (const [heading, options] of Object.entries(inputOptions())) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  return command;
}

export function inputPaths({
  beneficiaries,
  history,
  listening,
  calls,
  mapping,
}: Partial<InputOptions>): string[] {
  return [beneficiaries, history, listening, calls, mapping].filter((path) => path !== undefined);
}

function sourcesOf({
  beneficiaries,
  history,
  listening,
  calls,
}: InputOptions): Sources & { beneficiaries: ByteSource } {
  const shared = {
    beneficiaries: fileSource(beneficiaries),
    calls: calls === undefined ? undefined : fileSource(calls),
  };
  if (history !== undefined) return { ...shared, history: fileSource(history) };
  if (listening !== undefined) return { ...shared, listening: fileSource(listening) };
  throw new InputError('There are no states to read. Add --history FILE, or --listening FILE.');
}

async function mappingsOf(options: InputOptions): Promise<Mappings> {
  const { mapping: path, covariate = [], after = [] } = options;
  const both = covariate.find((header) => after.includes(header));
  if (both !== undefined)
    throw new InputError(`--covariate and --after both name ${JSON.stringify(both)}. Keep one.`);
  const mappings = path === undefined ? {} : parseMappings(await readJson(fileSource(path)), path);
  const given = (['covariate', 'after'] as const).flatMap((role) =>
    (options[role] ?? []).map((header) => [header, role] as const),
  );
  const columns = { ...mappings.history?.columns, ...Object.fromEntries(given) };
  return { ...mappings, history: { ...mappings.history, columns } };
}

/** Reads the files, and says on standard error what it understood and what should be checked. */
export async function readInputs(options: InputOptions, expected: Expected = {}): Promise<Inputs> {
  const { weekStart } = options;
  const { featureKinds, stateCount, calendar } = expected;
  const expectedStart = calendar?.kind === 'weeks' ? calendar.startDay : undefined;
  const sources = sourcesOf(options);
  const { cohort, details, summaries, missingWeeks } = await readCohort(sources, {
    ...options,
    idSecret: () => idSecretFor(sources.beneficiaries),
    mappings: await mappingsOf(options),
    weekStart: weekStart === undefined ? expectedStart : WEEKDAYS.indexOf(weekStart) + 1,
    periods: options.periods ?? calendar?.kind,
    confirmedWeeks: options.confirmWeek,
    featureKinds,
    stateCount,
    commandLine: true,
  });
  const warnings = summaries.flatMap(({ file, warnings }) =>
    warnings.map((warning) => `${file}: ${warning}`),
  );
  for (const line of summaries.flatMap(describeSummary)) console.error(line);
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  return { cohort, details, warnings, missingWeeks };
}
