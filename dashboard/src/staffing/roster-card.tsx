import type { ReactNode } from 'react';
import { api, bodyOf } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import { counted } from '../desk/words';
import { formatPeriod, localDay } from '../i18n/format';
import { PeriodField } from '../programs/period-field';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { LinesField } from '../ui/fields';
import { Badge } from '../ui/notice';
import { toast } from '../ui/toasts';

type Caller = Schemas['Caller'];

function Absence({ away }: Caller): ReactNode {
  if (!away) return 'None';
  const { from, until } = away;
  const end = until === null ? 'until further notice' : `to ${formatPeriod(until)}`;
  return (
    <Lines
      main={<Badge tone="warning">{formatPeriod(from)}</Badge>}
      under={until !== from && end}
    />
  );
}

function CallerActions({ caller }: { caller: Caller }): ReactNode {
  const { id, periods } = useProgram();
  const name = caller.name ?? caller.email;
  const change = async (body: Schemas['CallerChange']): Promise<void> => {
    const params = { path: { id, callerId: caller.id } };
    const { moved } = await bodyOf(
      api.PATCH('/api/v1/programs/{id}/callers/{callerId}', { params, body }),
    );
    toast(
      moved === 0 ? 'Saved' : `Saved. ${counted(moved, 'call has', 'calls have')} changed hands.`,
    );
  };
  const today = periods === 'integers' ? null : localDay();
  return (
    <>
      <FormDialog
        trigger={<Button look="quiet">Languages</Button>}
        title={`Languages of ${name}`}
        submit="Save"
        onSubmit={(values) => change({ languages: values.lines('languages') })}
      >
        <LinesField
          name="languages"
          label="Speaks"
          hint="One on each line, as the register writes them. With none, they are given any language."
          optional
          initial={caller.languages.join('\n')}
        />
      </FormDialog>
      <FormDialog
        trigger={<Button look="quiet">Away</Button>}
        title={`${name} is away`}
        about="Their unfinished calls in those weeks go to others at once. If the list is on paper, print it again."
        submit="Save"
        onSubmit={(values) =>
          change({
            away: { from: values.text('away.from'), until: values.optionalText('away.until') },
          })
        }
      >
        <PeriodField
          name="away.from"
          label="First week away"
          initial={caller.away?.from ?? today}
        />
        <PeriodField
          name="away.until"
          label="Last week away"
          hint="Leave it empty if you do not know yet."
          optional
          initial={caller.away ? caller.away.until : today}
        />
      </FormDialog>
      {caller.away && (
        <ActionButton look="quiet" action={() => change({ away: null })}>
          Is back
        </ActionButton>
      )}
    </>
  );
}

export function RosterCard(): ReactNode {
  const { id } = useProgram();
  return (
    <Card title="Languages and absences">
      <PagedTable<Caller>
        label="Callers"
        scope={[id]}
        request={(query) =>
          api.GET('/api/v1/programs/{id}/callers', { params: { path: { id }, query } })
        }
        rowKey={(caller) => caller.id}
        empty={<p className="muted">There are no callers yet. An admin adds them under Users.</p>}
        columns={[
          { title: 'Caller', cell: ({ name, email }) => <bdi>{name ?? email}</bdi> },
          { title: 'Sites', cell: ({ sites }) => <bdi>{sites.join(', ') || 'Every site'}</bdi> },
          { title: 'Speaks', cell: ({ languages }) => <bdi>{languages.join(', ') || 'Any'}</bdi> },
          { title: 'Absence', cell: (caller) => <Absence {...caller} /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (caller) =>
              caller.changeable ? (
                <CallerActions caller={caller} />
              ) : (
                <span className="muted">Also at other sites. Ask a coordinator for all sites.</span>
              ),
          },
        ]}
      />
    </Card>
  );
}
