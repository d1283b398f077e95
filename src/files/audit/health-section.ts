import type { Agreement } from '../../engine/evaluation/health/agreement.js';
import type { Audit } from '../../engine/workflows/audit.js';
import { figure, percent } from '../../engine/workflows/audit/words.js';
import type { ModelHealth } from '../../engine/workflows/model-health.js';
import { lineChart } from './charts.js';
import { html } from './markup.js';
import type { Content } from './markup.js';
import { featureName, flag, section, table, withRange } from './parts.js';

/** A stability index below this is usually taken as no change. */
const WORTH_SHOWING = 0.1;

function lead({ model, retrainingDue, reasons }: ModelHealth, unit: string): Content {
  if (!model) {
    return "No model that makes lists was checked. The predictions below are those of the audit's own model, for people it had not seen.";
  }
  const through =
    model.trainedThrough === null ? '' : `, trained through ${unit} ${model.trainedThrough}`;
  const state = retrainingDue ? 'Retraining is due.' : 'Retraining is not due.';
  return html`<strong>${state}</strong> ${reasons.join(' ')} The model is ${model.method}${through}.
    Only later ${unit}s are a fair test of it.`;
}

function driftPart({ drift }: ModelHealth, unit: string): Content {
  if (!drift) return false;
  const rows = drift.features
    .filter(({ stability }) => stability >= WORTH_SHOWING)
    .map(({ feature, stability, drifted }) => [
      [featureName(feature), drifted && flag('drifted')],
      figure(stability, 2),
    ]);
  const steady = rows.length === 0 && drift.features.length > 0;
  return html`<h3>Drift</h3>
    <p>
      Engagement was ${percent(drift.before, 1)} in ${unit}s ${drift.earlier}, and
      ${percent(drift.after, 1)} in ${drift.later}: a change of ${withRange(drift.change, 100)}
      points. ${steady && 'The mix of people has hardly changed in any feature.'}
    </p>
    ${rows.length > 0 && table(['Change in the mix of people', 'Stability index (0.25 is a large shift)'], [{ rows }])}`;
}

function agreementPart({ k, precisionAtK, byChance, rankCorrelation, people }: Agreement): Content {
  const ranks =
    rankCorrelation === null
      ? ''
      : ` Over all ${figure(people)} eligible people, their rank correlation is ${figure(rankCorrelation, 2)}.`;
  return html`<h3>Two models' lists</h3>
    <p>
      Of ${figure(k)} people on one model's list, ${percent(precisionAtK)} are on the other's, where
      unrelated lists would share ${percent(byChance)}.${ranks} This says how alike they are, and
      not which is better.
    </p>`;
}

export function healthSection({ health, coverage: { unit } }: Audit): Content {
  const { calibration, agreement, drift, model } = health;
  if (!model && !drift && calibration.length === 0) return false;
  const observed = {
    name: 'observed, with 95% band',
    values: calibration.map((fit) => 100 * fit.observed),
    ranges: calibration.map(({ predicted, gap }) => ({
      low: 100 * (predicted + gap.low),
      high: 100 * (predicted + gap.high),
    })),
  };
  const predicted = { name: 'predicted', values: calibration.map((fit) => 100 * fit.predicted) };
  return section(
    'Model health',
    lead(health, unit),
    lineChart(
      `Engagement in each ${unit}, in per cent`,
      calibration.map(({ period }) => period),
      [observed, predicted],
    ),
    driftPart(health, unit),
    agreement && agreementPart(agreement),
  );
}
