import type { Estimate } from '../engine/numeric/statistics.js';
import type { Audit } from '../engine/workflows/audit.js';
import { figure, interval } from '../engine/workflows/audit/words.js';
import { allowedFor } from '../engine/workflows/covariate-note.js';
import { textTable } from './table.js';

function per100(effect: Estimate | null): string {
  if (!effect) return 'too few';
  const { estimate, low, high } = effect;
  return `${figure(100 * estimate, 1)} (${interval({ low: 100 * low, high: 100 * high })})`;
}

function effectTable({ effects, coverage: { unit } }: Audit): string[] {
  if (effects.length === 0) return [];
  const rows = effects.map(({ horizon, listedEffect, callEffect }) => [
    horizon === 1 ? `next ${unit}` : `over ${horizon} ${unit}s`,
    per100(listedEffect),
    per100(callEffect),
  ]);
  const table = textTable([['', 'those listed', 'average person'], ...rows]);
  return [`Extra engaged ${unit}s per 100 calls (95% interval)\n${table}`];
}

function trialTable({ trial }: Audit): string[] {
  if (!trial?.length) return [];
  const bounded = trial.some(({ bounds }) => bounds);
  const rows = trial.map((arm) => [
    arm.trialArm,
    figure(arm.dropsPrevented),
    figure(arm.coefficient, 3),
    interval(arm, 3),
    arm.pValue.toPrecision(2),
    ...(bounded ? [arm.bounds ? interval(arm.bounds, 3) : ''] : []),
  ]);
  const columns = ['trial arm', 'drops prevented', 'coefficient', '95% interval', 'p'];
  return [textTable([[...columns, ...(bounded ? ['allowing for the missing'] : [])], ...rows])];
}

/** The verdict and the main figures, for a terminal. */
export function auditSummary(audit: Audit): string {
  const { headline, details } = audit.verdict;
  const text = [
    [headline, ...details, ...allowedFor(audit.covariates)].join('\n'),
    ...trialTable(audit),
    ...effectTable(audit),
  ].join('\n\n');
  // An arm's name could hold codes that a terminal would obey.
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}
