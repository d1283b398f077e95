import type { ReactNode } from 'react';
import { Redirect, useSearchParams } from 'wouter';
import type { Model } from '../api/types';
import { Page } from '../desk/page';
import { CalibrationCard, CurveCard, FeaturesCard, GainCard, IndicesCard } from './model-charts';

export function ComparePage({ models }: { models: readonly Model[] }): ReactNode {
  const versions = useSearchParams()[0].get('versions')?.split(',') ?? [];
  const compared = models.filter(({ version }) => versions.includes(String(version)));
  if (compared.length === 0) return <Redirect to="/models" replace />;
  return (
    <Page
      title="Compare versions"
      about="Where two intervals overlap widely, the data do not say which version is better."
      back={{ to: '/models', label: 'Models' }}
    >
      <GainCard models={compared} />
      <CalibrationCard models={compared} />
      {[CurveCard, IndicesCard, FeaturesCard].map((Chart, row) => (
        <div key={row} className="columns">
          {compared.map((model, position) => (
            <Chart key={model.id} model={model} position={position} />
          ))}
        </div>
      ))}
    </Page>
  );
}
