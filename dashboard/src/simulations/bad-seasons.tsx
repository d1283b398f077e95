import { Play, Plus } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { PeriodField } from '../programs/period-field';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import type { Values } from '../ui/values';
import { BadSeasonsPage, TITLE } from './bad-seasons-page';
import type { SimulationKind } from './simulation-kind';

const FEWEST_SEASONS = 2;

/** A season that is left wholly empty is dropped. */
function readSeasons(values: Values): Schemas['NewSeasonStudy']['seasons'] {
  const seasons = Object.entries(values.under('name.'))
    .map(([k, name]) => ({ name, from: values.text(`from.${k}`), to: values.text(`to.${k}`) }))
    .filter((season) => Object.values(season).some(Boolean));
  return seasons.length > 0 ? seasons : undefined;
}

function SeasonFields(): ReactNode {
  const [count, setCount] = useState(FEWEST_SEASONS);
  return (
    <details>
      <summary>Name the seasons</summary>
      <div className="stack">
        {Array.from({ length: count }, (_, k) => (
          <fieldset key={k} className="stack tight">
            <TextField name={`name.${k}`} label={`Season ${k + 1}`} optional />
            <div className="row">
              <PeriodField name={`from.${k}`} label="From" optional />
              <PeriodField name={`to.${k}`} label="To" optional />
            </div>
          </fieldset>
        ))}
        <Button icon={Plus} onClick={() => setCount(count + 1)}>
          Add a season
        </Button>
      </div>
    </details>
  );
}

function RunBadSeasons(): ReactNode {
  const { id } = useProgram();
  return (
    <FormDialog
      trigger={<Button icon={Play}>Divide the calls</Button>}
      title={TITLE}
      about="Unless you name seasons, such as a harvest or a monsoon, the history is cut into three equal stretches."
      submit="Simulate"
      onSubmit={(values) =>
        api.POST('/api/v1/programs/{id}/season-studies', {
          ...byId(id),
          body: { seasons: readSeasons(values) },
        })
      }
    >
      <SeasonFields />
    </FormDialog>
  );
}

export const BAD_SEASONS: SimulationKind = {
  name: 'bad-seasons',
  title: TITLE,
  about: 'A budget for each site that holds up in the worst of your past seasons.',
  Run: RunBadSeasons,
  Findings: BadSeasonsPage,
};
