import { useState } from 'react';
import type { ReactNode } from 'react';
import type { Model } from '../api/types';
import { Histogram } from '../charts/histogram';
import { IntervalChart } from '../charts/interval-chart';
import { LineChart } from '../charts/line-chart';
import { ShareChart } from '../charts/share-chart';
import { perHundred, significant } from '../charts/theme';
import { Filter } from '../desk/filters';
import { Card } from '../desk/page';
import { inWords } from '../desk/words';
import { formatPercent } from '../i18n/format';
import { methodOf, versionOf } from './models';

const MOST_FEATURES = 8;
const LOSS_DIGITS = 5;
const TOO_LITTLE = 'Too little data';

interface OneProps {
  readonly model: Model;
  /** Its place among the models compared, which gives it its colour. */
  readonly position?: number;
}

function titled(title: string, { model, position }: OneProps): string {
  return position === undefined ? title : `${title}: version ${model.version}`;
}

function Lacking({
  children = 'There was too little data for this.',
}: {
  children?: string;
}): ReactNode {
  return <p className="muted">{children}</p>;
}

export function GainCard({ models }: { models: readonly Model[] }): ReactNode {
  const rows = models.map((model) => ({
    label: versionOf(model) + (model.active ? ' (active)' : ''),
    under: methodOf(model),
    value: model.evaluation?.gain ?? TOO_LITTLE,
  }));
  return (
    <Card
      title="Gain over calling at random"
      about="Extra engaged weeks per 100 calls, on held-out people. Each version is judged on the data it had."
    >
      <IntervalChart rows={rows} format={perHundred} />
    </Card>
  );
}

export function CalibrationCard({ models }: { models: readonly Model[] }): ReactNode {
  const series = models.map((model) => ({
    name: versionOf(model),
    points: (model.evaluation?.calibration ?? []).map(({ predicted, observed }) => ({
      x: predicted,
      y: observed,
    })),
  }));
  return (
    <Card
      title="Calibration"
      about="What happened, against what was predicted. On the grey line, they agree."
    >
      {series.some(({ points }) => points.length > 0) ? (
        <LineChart
          label="Calibration"
          series={series}
          xTitle="Predicted engagement"
          formatX={formatPercent}
          formatY={formatPercent}
          guide="diagonal"
        />
      ) : (
        <Lacking />
      )}
    </Card>
  );
}

export function CurveCard(props: OneProps): ReactNode {
  const { curve } = props.model;
  const stages = [...new Set(curve.map(({ stage }) => stage))];
  const [stage = stages.at(0), setStage] = useState<string>();
  const epochs = curve.filter((epoch) => epoch.stage === stage);
  const series = [
    {
      name: 'Training',
      points: epochs.map(({ epoch, trainingLoss }) => ({ x: epoch, y: trainingLoss })),
    },
    {
      name: 'Held out',
      points: epochs.map(({ epoch, validationLoss }) => ({ x: epoch, y: validationLoss })),
    },
  ].filter(({ points }) => points.some(({ y }) => y !== null));
  const choice = stages.length > 1 && (
    <Filter
      label="Stage"
      choices={stages.map((name) => [name, inWords(name)])}
      value={stage}
      onChange={setStage}
    />
  );
  return (
    <Card
      title={titled('Learning curve', props)}
      about="The loss as training went on. Lower is better."
      actions={choice}
    >
      {epochs.length > 0 ? (
        <LineChart
          label="Learning curve"
          series={series}
          xTitle="Epoch"
          formatY={(loss) => significant(loss, LOSS_DIGITS)}
        />
      ) : (
        <Lacking>This method does not learn in steps.</Lacking>
      )}
    </Card>
  );
}

export function IndicesCard(props: OneProps): ReactNode {
  const bins = props.model.portrait?.indices ?? [];
  return (
    <Card
      title={titled('Spread of indices', props)}
      about="A higher index is called sooner. A narrow spread leaves little to choose between people."
    >
      {bins.length > 0 ? (
        <Histogram label="Spread of indices" xTitle="Index" bins={bins} position={props.position} />
      ) : (
        <Lacking />
      )}
    </Card>
  );
}

export function FeaturesCard(props: OneProps): ReactNode {
  const rows = (props.model.portrait?.features ?? [])
    .map(({ name, importance }) => ({ label: inWords(name), share: importance }))
    .sort((a, b) => b.share - a.share)
    .slice(0, MOST_FEATURES);
  return (
    <Card
      title={titled('Which features matter', props)}
      about="Each one’s share of the change in indices when it is shuffled. This does not show a cause."
    >
      {rows.some(({ share }) => share > 0) ? (
        <ShareChart rows={rows} position={props.position} />
      ) : (
        <Lacking>No feature bears on this model’s indices.</Lacking>
      )}
    </Card>
  );
}
