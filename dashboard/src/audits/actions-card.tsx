import type { ReactNode } from 'react';
import { IntervalChart } from '../charts/interval-chart';
import { perHundred } from '../charts/theme';
import { Card } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { inWords } from '../desk/words';
import { formatCount } from '../i18n/format';
import { formatCost } from '../programs/actions';
import { TOO_FEW } from './audits';
import type { Figures } from './audits';

export function ActionsCard({ actions, coverage: { unit } }: Figures): ReactNode {
  if (!actions) return null;
  const rows = actions.map(({ action, name, cost, listed, effects }) => ({
    label: action === 1 ? inWords(name) : name,
    under: `${formatCount(listed)} listed${cost === null ? '' : `, at a cost of ${formatCost(cost)} each`}`,
    value: effects.at(0)?.listedEffect ?? TOO_FEW,
  }));
  const caveats = actions
    .slice(1)
    .flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`));
  return (
    <Card
      title="The effect of each action"
      about={`Extra people listening the next ${unit} for every 100 listed, against like people for whom nothing was done. Each action went to different people.`}
    >
      <IntervalChart rows={rows} format={perHundred} />
      {caveats.length > 0 && (
        <details>
          <summary>Caveats, in which a “call” is the action named</summary>
          <Remarks tone="warning" remarks={caveats} />
        </details>
      )}
    </Card>
  );
}
