import type { ArmResult } from '../../engine/validity/assess-trial.js';
import type { Balance, BalanceRow } from '../../engine/evaluation/trials/balance.js';
import type { Audit } from '../../engine/workflows/audit.js';
import type { TrialDesign } from '../../engine/workflows/audit/trial.js';
import { figure, interval } from '../../engine/workflows/audit/words.js';
import { lineChart } from './charts.js';
import { html } from './markup.js';
import type { Content, Markup } from './markup.js';
import { featureName, flag, named, rate, section, table, withRange } from './parts.js';

const SMALLEST_P = 0.001;

function pValueOf({ pValue }: ArmResult): string {
  return pValue < SMALLEST_P ? `under ${SMALLEST_P}` : figure(pValue, 3);
}

function results(trial: readonly ArmResult[], unit: string, approximate: boolean): Markup {
  const gaps = trial.some(({ completeCases }) => completeCases);
  const bounded = trial.some(({ bounds }) => bounds);
  const rows = trial.map((arm) => [
    named(arm.trialArm),
    withRange(arm.periods[arm.periods.length - 1].cumulative, 1, 0),
    withRange({ ...arm, estimate: arm.coefficient }, 1, 3),
    arm.shown ? 'yes' : 'no',
    ...(approximate ? [] : [pValueOf(arm)]),
    ...(bounded ? [arm.bounds ? interval(arm.bounds, 3) : ''] : []),
    ...(gaps ? [withRange(arm.completeCases, 1, 3)] : []),
  ]);
  const columns = [
    'Against the control',
    'Drops prevented',
    `Engaged ${unit}s gained per person, allowing for how they began`,
    'A difference is shown',
    ...(approximate ? [] : ['p-value']),
    ...(bounded ? [`Allowing for missing ${unit}s`] : []),
  ];
  return table([...columns, ...(gaps ? [`Among those with no missing ${unit}`] : [])], [{ rows }]);
}

function charts(trial: readonly ArmResult[], unit: string): Content {
  const labels = trial[0].periods.map(({ period }) => period);
  const chart = (title: string, kind: 'cumulative' | 'prevented'): Content =>
    lineChart(
      title,
      labels,
      trial.map(({ trialArm, periods }) => ({
        name: trialArm,
        values: periods.map((period) => period[kind].estimate),
        ranges: periods.map((period) => period[kind]),
      })),
    );
  return [
    chart('Engagement drops prevented so far, with 95% bands', 'cumulative'),
    chart(`Engagement drops prevented in each ${unit}`, 'prevented'),
  ];
}

function armsTable({ arms, control }: TrialDesign, unit: string): Markup {
  const rows = arms.map((arm) => [
    [named(arm.trialArm), arm.trialArm === control && !/control/i.test(control) && flag('control')],
    ...[arm.people, arm.analysed, arm.calls, arm.withGaps].map((count) => figure(count)),
    rate(arm.missingShare, 1),
  ]);
  return table(
    [
      'Arm',
      'People',
      'Analysed',
      'Calls',
      `People with a missing ${unit}`,
      `Share of ${unit}s missing`,
    ],
    [{ rows }],
  );
}

export function trialSection(audit: Audit): Content {
  const { trial, trialDesign, approximate = false } = audit;
  const { unit } = audit.coverage;
  if (!trial || !trialDesign) return false;
  const { start, end, control, obstacle } = trialDesign;
  if (obstacle)
    return section('The trial', 'Its arms cannot be compared.', armsTable(trialDesign, unit));
  return section(
    'The trial',
    html`Each arm is compared with ${named(`"${control}"`)}, from the start in ${unit} ${start}
    through ${unit} ${end}. A drop is one ${unit} in which a person was less engaged than at the
    start. Everyone counts in the arm they were assigned to, called or not.`,
    results(trial, unit, approximate),
    // Where the bounds overturn a result, its curve shows only who went missing.
    trial.every(({ bounds, shown }) => shown || !bounds) && charts(trial, unit),
    armsTable(trialDesign, unit),
  );
}

function balanceTable({ arms, rows }: Balance): Markup {
  const cells = ({ feature, level, values, difference, imbalanced }: BalanceRow): Content[] => [
    [
      featureName(feature),
      level === null ? ' (mean)' : [': ', named(level)],
      imbalanced && flag('uneven'),
    ],
    ...values.map((value) => (level === null ? figure(value, 2) : rate(value, 1))),
    figure(difference, 2),
  ];
  return table(['', ...arms.map(named), 'Largest gap'], [{ rows: rows.map(cells) }]);
}

export function balanceSection({ trialDesign, approximate }: Audit): Content {
  return (
    !approximate &&
    trialDesign &&
    section(
      'How alike the arms were',
      'Arms assigned at random should differ little. The gap from the control is in standard deviations, and one under 0.1 is small.',
      balanceTable(trialDesign.balance),
    )
  );
}
