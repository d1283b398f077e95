import { useState } from 'react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Model } from '../api/types';
import { Card } from '../desk/page';
import { Lines, Table } from '../desk/table';
import { counted } from '../desk/words';
import { formatTime } from '../i18n/format';
import { Button } from '../ui/button';
import { Badge } from '../ui/notice';
import { Activate } from './model-actions';
import { dataRangeOf, methodOf, modelPath, versionOf } from './models';

const MOST_COMPARED = 4;

function Evidence({ evaluation }: Model): ReactNode {
  if (!evaluation) return <Badge>Too little data</Badge>;
  return evaluation.beatsRandom ? (
    <Badge tone="good">Beats random</Badge>
  ) : (
    <Badge tone="warning">Not shown to beat random</Badge>
  );
}

export function VersionsCard({ models }: { models: readonly Model[] }): ReactNode {
  const [, navigate] = useLocation();
  const [chosen, setChosen] = useState<readonly number[]>([]);
  const name = (model: Model): ReactNode => {
    const { version } = model;
    const isChosen = chosen.includes(version);
    return (
      <div className="chooser">
        <input
          type="checkbox"
          aria-label={`Compare version ${version}`}
          checked={isChosen}
          disabled={!isChosen && chosen.length === MOST_COMPARED}
          onChange={() =>
            setChosen(isChosen ? chosen.filter((other) => other !== version) : [...chosen, version])
          }
        />
        <div>
          <Lines
            main={<Link to={modelPath(model)}>{versionOf(model)}</Link>}
            under={methodOf(model)}
          />
        </div>
      </div>
    );
  };
  const compare = (
    <Button
      disabled={chosen.length < 2}
      onClick={() => navigate(`/models/compare?versions=${chosen.join()}`)}
    >
      Compare
    </Button>
  );
  return (
    <Card title="Versions" about={`Tick up to ${MOST_COMPARED} to compare them.`} actions={compare}>
      <Table
        label="Versions"
        rows={models}
        rowKey={({ id }) => id}
        columns={[
          { title: 'Version', cell: name },
          {
            title: 'Data',
            cell: (model) => (
              <Lines
                main={dataRangeOf(model)}
                under={`${counted(model.data.people, 'person', 'people')}, ${counted(model.data.calls, 'call')}`}
              />
            ),
          },
          {
            title: 'Trained',
            cell: ({ createdAt, createdBy }) => (
              <Lines main={formatTime(createdAt)} under={createdBy} />
            ),
          },
          { title: 'Evidence', cell: (model) => <Evidence {...model} /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (model) =>
              model.active ? (
                <Badge tone="good">Active</Badge>
              ) : (
                <Activate model={model} look="quiet" />
              ),
          },
        ]}
      />
    </Card>
  );
}
