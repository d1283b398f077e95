import type { Column } from '../columns/column.js';
import { FEATURE_ROLES } from '../columns/roles.js';
import { fixedKind } from '../features.js';
import type { FeatureKind } from '../settings.js';
import type { Table } from '../table.js';
import { FeatureTally } from './tally.js';

export interface FeatureColumn extends FeatureKind {
  /** Whether a mapping or a layout gave the kind, so that later files should keep to it. */
  readonly marked: boolean;
  /** For comparing groups in an audit; never for a model. */
  readonly auditOnly: boolean;
  readonly column: Column;
}

/**
 * Reads a register once to learn its features' kinds. A column that identifies people is thus
 * dropped before any record is handed on to be stored.
 */
export async function surveyFeatures(table: Table): Promise<FeatureColumn[]> {
  const columns = table.columns.filter(({ role }) => [...FEATURE_ROLES, 'site'].includes(role));
  const tallies = columns.map(() => new FeatureTally());
  if (columns.length > 0) {
    for await (const { cells } of table.rows()) {
      for (const row of cells) {
        if (!table.shapeFault(row))
          columns.forEach((column, i) => tallies[i].add(column.textIn(row)));
      }
    }
  }
  return columns.flatMap((column, i) => {
    const { role } = column;
    const name = role === 'site' ? role : column.name;
    const marked = role === 'category' || role === 'number';
    const fixed = marked ? role : fixedKind(name, table.settings.featureKinds ?? []);
    const verdict = fixed ? { kind: fixed } : tallies[i].verdict();
    if ('leftOut' in verdict) {
      column.role = 'ignore';
      column.finding = `left out: ${verdict.leftOut}`;
      return [];
    }
    const auditOnly = role === 'audit';
    if (role !== 'site') column.finding = `${verdict.kind}${auditOnly ? ', for audits only' : ''}`;
    return [{ name, kind: verdict.kind, marked, auditOnly, column }];
  });
}
