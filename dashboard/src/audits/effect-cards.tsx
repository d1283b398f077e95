import { useState } from 'react';
import type { ReactNode } from 'react';
import { IntervalChart } from '../charts/interval-chart';
import { perHundred, signed } from '../charts/theme';
import { Filter } from '../desk/filters';
import { Card } from '../desk/page';
import { counted, inWords } from '../desk/words';
import { TOO_FEW } from './audits';
import type { Figures } from './audits';

const BY_STATE = 'engagement state';
const TWO_STATES = ['Was not listening', 'Was listening'];

export function EffectCard({ effects, obstacle, coverage: { unit } }: Figures): ReactNode {
  if (obstacle !== null)
    return <Card title="The effect of a call" about={`It cannot be given. ${obstacle}`} />;
  const listed = effects.map(({ horizon, calls, listedEffect }) => ({
    label: horizon === 1 ? `The next ${unit}` : `Over ${horizon} ${unit}s`,
    under: `${counted(calls, 'call')} compared`,
    value: listedEffect ?? TOO_FEW,
  }));
  const average = {
    label: `The next ${unit}, for anyone`,
    under: 'listed or not',
    value: effects.at(0)?.callEffect ?? TOO_FEW,
  };
  return (
    <Card
      title="The effect of a call"
      about={`Extra ${unit}s of listening for every 100 people listed, against like people who were not.`}
    >
      <IntervalChart rows={[...listed, average]} format={perHundred} />
    </Card>
  );
}

export function GroupEffectsCard({ effects, coverage: { unit, stateCount } }: Figures): ReactNode {
  const breakdowns = effects.at(0)?.breakdowns ?? [];
  const [chosen, setChosen] = useState<string>();
  const shown = breakdowns.find(({ by }) => by === chosen) ?? breakdowns.at(0);
  if (!shown) return null;
  const stateName = (state: string): string =>
    stateCount === 2 ? TWO_STATES[Number(state)] : `Listening level ${state}`;
  const rows = shown.groups.map(({ group, calls, differs, per100Calls }) => ({
    label: shown.by === BY_STATE ? stateName(group) : group,
    under: counted(calls, 'call') + (differs ? ', stands out' : ''),
    value: per100Calls ?? TOO_FEW,
  }));
  const choices = breakdowns.map(
    ({ by }) => [by, by === BY_STATE ? 'Listening before' : inWords(by)] as const,
  );
  return (
    <Card
      title="Whom the calls helped"
      about={`Extra people listening the next ${unit}, for every 100 listed. Some groups look high or low by chance: trust a difference only where it says “stands out”.`}
      actions={
        <Filter label="Group effects by" choices={choices} value={shown.by} onChange={setChosen} />
      }
    >
      <IntervalChart rows={rows} format={signed} />
    </Card>
  );
}
