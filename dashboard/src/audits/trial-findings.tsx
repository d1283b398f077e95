import type { ReactNode } from 'react';
import type { Schemas } from '../api/types';
import { IntervalChart } from '../charts/interval-chart';
import { LineChart } from '../charts/line-chart';
import { perHundred } from '../charts/theme';
import { Card } from '../desk/page';
import { inWords } from '../desk/words';
import { shortPeriod } from '../i18n/format';
import { BalanceCard } from '../trials/balance-card';
import type { Figures } from './audits';

function Drops({
  arms,
  kind,
  unit,
}: {
  arms: Schemas['ArmResult'][];
  kind: 'cumulative' | 'prevented';
  unit: string;
}): ReactNode {
  const title =
    kind === 'cumulative'
      ? 'Drops in listening prevented so far'
      : `Drops prevented in each ${unit}`;
  const series = arms.map(({ trialArm, periods }) => ({
    name: trialArm,
    points: periods.map(({ [kind]: drops }, x) => ({
      x,
      y: drops.estimate,
      interval: [drops.low, drops.high] as const,
    })),
  }));
  return (
    <Card title={title} about="Against the control. The band is a 95% interval.">
      <LineChart
        label={title}
        series={series}
        xTitle={inWords(unit)}
        xLabels={arms[0].periods.map(({ period }) => shortPeriod(period))}
        guide="zero"
      />
    </Card>
  );
}

export function TrialFindings({
  trial,
  trialDesign,
  approximate,
  coverage: { unit },
}: Figures): ReactNode {
  if (!trial || !trialDesign) return null;
  const balance = !approximate && <BalanceCard balance={trialDesign.balance} />;
  if (trial.length === 0) return balance;
  const rows = trial.map(({ trialArm, coefficient, low, high, bounds, shown }) => ({
    label: trialArm,
    under: shown ? undefined : 'no difference is shown',
    value: { estimate: coefficient, ...(bounds ?? { low, high }), inDoubt: !shown },
  }));
  return (
    <>
      <Card
        title={trialDesign.interim ? 'The trial so far' : 'The trial'}
        about={`Extra ${unit}s of listening for every 100 people in each arm, called or not, against “${trialDesign.control}”.`}
      >
        <IntervalChart rows={rows} format={perHundred} />
      </Card>
      {trial.every(({ bounds, shown }) => shown || !bounds) && (
        <div className="columns">
          <Drops arms={trial} kind="cumulative" unit={unit} />
          <Drops arms={trial} kind="prevented" unit={unit} />
        </div>
      )}
      {balance}
    </>
  );
}
