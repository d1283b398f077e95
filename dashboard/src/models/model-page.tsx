import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { Model } from '../api/types';
import { IntervalChart } from '../charts/interval-chart';
import { perHundred } from '../charts/theme';
import { Verdict } from '../charts/verdict';
import { DownloadButton } from '../desk/download-button';
import { Card, Facts, Page } from '../desk/page';
import type { Fact } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { formatCount, formatPercent, formatTime } from '../i18n/format';
import { Activate, Deactivate } from './model-actions';
import { CalibrationCard, CurveCard, FeaturesCard, IndicesCard } from './model-charts';
import { dataRangeOf, methodOf, versionOf } from './models';

function Evidence({ evaluation, rematch, otherActions = [] }: Model): ReactNode {
  if (!evaluation) return null;
  const rows = [
    {
      label: 'Past calls',
      under: 'against no call',
      value: evaluation.listedEffect,
    },
    ...otherActions.map(({ name, listedEffect }) => ({
      label: name,
      under: 'against doing nothing',
      value: listedEffect ?? 'Too few',
    })),
    { label: 'This model’s list', under: 'against calling at random', value: evaluation.gain },
    ...(rematch
      ? [
          {
            label: 'Its list, on newer data',
            under: 'against the model then active',
            value: rematch.gain ?? 'Too little new data',
          },
        ]
      : []),
  ];
  return (
    <Card title="What calls gain" about="Extra engaged weeks per 100 calls, on held-out people.">
      <IntervalChart rows={rows} format={perHundred} />
    </Card>
  );
}

function plannerFacts({ trainedPlanner }: Model): Fact[] {
  if (!trainedPlanner) return [];
  const { name, options } = trainedPlanner;
  return [
    ['Planner trained with it', name],
    ...Object.entries(options).map(([option, value]): Fact => [`${name}: ${option}`, value]),
  ];
}

function factsOf(model: Model): Fact[] {
  return [
    ['Trained', formatTime(model.createdAt)],
    ['By', model.createdBy],
    ['History', dataRangeOf(model)],
    ['People', formatCount(model.data.people)],
    ['Transitions', formatCount(model.data.transitions)],
    ['Calls', formatCount(model.data.calls)],
    ['Read row by row', model.covariates?.join(', ')],
    ['Share called', formatPercent(model.budgetShare, 1)],
    ['Discount', model.discount],
    ['Seed', model.seed],
    ['Held-out log loss', model.evaluation?.logLoss.toFixed(4)],
    ...Object.entries(model.options),
    ...plannerFacts(model),
  ];
}

export function ModelPage({ model }: { model: Model }): ReactNode {
  const beatsRandom = model.evaluation?.beatsRandom;
  const actions = (
    <>
      <DownloadButton
        fileName={`model-${model.version}.json`}
        request={() => api.GET('/api/v1/models/{id}/file', { ...byId(model.id), parseAs: 'blob' })}
      >
        Download
      </DownloadButton>
      {model.active ? <Deactivate /> : <Activate model={model} look="primary" />}
    </>
  );
  return (
    <Page
      title={versionOf(model) + (model.active ? ' (active)' : '')}
      about={methodOf(model)}
      back={{ to: '/models', label: 'Models' }}
      actions={actions}
    >
      <Verdict
        tone={beatsRandom ? 'good' : 'warning'}
        title={
          beatsRandom ? 'It beats calling at random' : 'It is not shown to beat calling at random'
        }
        sentences={[model.verdict]}
      />
      <Remarks
        tone="warning"
        remarks={model.warnings.filter((warning) => warning !== model.verdict)}
      />
      <Evidence {...model} />
      <div className="columns">
        <CalibrationCard models={[model]} />
        <CurveCard model={model} />
        <IndicesCard model={model} />
        <FeaturesCard model={model} />
      </div>
      <Card title="How it was made" about={model.choice?.why}>
        <Facts facts={factsOf(model)} />
      </Card>
    </Page>
  );
}
