import { ChartNoAxesCombined } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Route, Switch } from 'wouter';
import type { Model } from '../api/types';
import { ForAllSites } from '../desk/for-all-sites';
import { Card, Page } from '../desk/page';
import { LatestJobs } from '../jobs/job-progress';
import { useModelFreeNote } from '../programs/programs';
import { Notice } from '../ui/notice';
import { Empty, Loaded } from '../ui/states';
import { ComparePage } from './compare-page';
import { Activate, Train } from './model-actions';
import { GainCard } from './model-charts';
import { ModelPage } from './model-page';
import { modelPath, useModels, versionOf } from './models';
import { VersionsCard } from './versions-card';

const MOST_CHARTED = 8;
const NO_MODEL_YET =
  'Lists are drawn at random until one is trained, which needs a few weeks of history with some calls. A new program can instead choose the planner thompson, under Settings, which learns from its first week on.';

function ActiveNotice({ models }: { models: readonly Model[] }): ReactNode {
  const active = models.find((model) => model.active);
  const note = useModelFreeNote();
  if (note) return <Notice>{note}</Notice>;
  if (!active)
    return <Notice tone="warning">No model is active, so lists are drawn at random.</Notice>;
  const previous = models
    .filter((model) => model !== active && model.activatedAt !== null)
    .sort((a, b) => String(b.activatedAt).localeCompare(String(a.activatedAt)))
    .at(0);
  return (
    <Notice
      tone={active.evaluation?.beatsRandom ? 'good' : 'warning'}
      action={
        previous && <Activate model={previous} label={`Go back to version ${previous.version}`} />
      }
    >
      <strong>
        <Link to={modelPath(active)}>{versionOf(active)}</Link> makes the lists.
      </strong>{' '}
      {active.verdict}
    </Notice>
  );
}

function ModelsPage({ models }: { models: readonly Model[] }): ReactNode {
  const note = useModelFreeNote();
  return (
    <Page
      title="Models"
      about="A model learns whom a call helps. Each is judged on people it did not learn from."
      actions={
        <ForAllSites role="analyst" to="train a model">
          <Train />
        </ForAllSites>
      }
    >
      <LatestJobs kind="training" title="Training a model" />
      {models.length === 0 ? (
        <Card>
          <Empty icon={ChartNoAxesCombined} title="No model yet">
            {note ?? NO_MODEL_YET}
          </Empty>
        </Card>
      ) : (
        <>
          <ActiveNotice models={models} />
          <GainCard
            models={models.filter((model, position) => model.active || position < MOST_CHARTED)}
          />
          <VersionsCard models={models} />
        </>
      )}
    </Page>
  );
}

export default function ModelPages(): ReactNode {
  return (
    <Loaded query={useModels()}>
      {(models) => (
        <Switch>
          <Route path="/models/compare">
            <ComparePage models={models} />
          </Route>
          {models.map((model) => (
            <Route key={model.id} path={modelPath(model)}>
              <ModelPage model={model} />
            </Route>
          ))}
          <Route>
            <ModelsPage models={models} />
          </Route>
        </Switch>
      )}
    </Loaded>
  );
}
