import type { ReactNode } from 'react';
import { LineChart } from '../charts/line-chart';
import { Card } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { inWords } from '../desk/words';
import { formatPercent, shortPeriod } from '../i18n/format';
import type { Figures } from './audits';

export function HealthCard({
  health: { calibration, model, retrainingDue, reasons },
  coverage,
}: Figures): ReactNode {
  if (calibration.length === 0) return null;
  const series = (['observed', 'predicted'] as const).map((kind) => ({
    name: inWords(kind),
    points: calibration.map((fit, x) => ({ x, y: fit[kind] })),
  }));
  const whose = model ? `the active model, ${model.method}` : 'the audit’s own model';
  return (
    <Card
      title={retrainingDue ? 'Model health: retraining is due' : 'Model health'}
      about={`Engagement as it was, and as predicted by ${whose}.`}
    >
      <Remarks tone="warning" remarks={reasons} />
      <LineChart
        label="Engagement, observed and predicted"
        series={series}
        xTitle={inWords(coverage.unit)}
        xLabels={calibration.map(({ period }) => shortPeriod(period))}
        formatY={(share) => formatPercent(share, 1)}
      />
    </Card>
  );
}
