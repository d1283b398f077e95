import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { useLeadsAs, useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines, Table } from '../desk/table';
import { counted } from '../desk/words';
import { formatCount } from '../i18n/format';
import { KINDS } from '../imports/imports';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { SelectField } from '../ui/fields';
import type { Values } from '../ui/values';
import { ChangeStatus } from './person-actions';
import { PersonLink } from './person-link';
import { SETTABLE_STATUSES, STATUSES } from './statuses';

type Doubt = Schemas['Doubt'];

const ANSWERS = { ...SETTABLE_STATUSES, active: 'Nothing: they may be called' };

function causeOf({ cause, header }: Pick<Doubt, 'cause' | 'header'>, value: string): string {
  const quoted = value && `“${value}”`;
  const causes = {
    date: `“${header}” has a date${value && `, ${value}`}`,
    code: `“${header}” is ${quoted}`,
    text: `“${header}” says ${quoted || 'something that suggests a stop'}`,
    duplicate: `The same person as ${value || 'someone'}, who has stopped`,
    bad_row: 'A row that could not be read suggests a stop',
  };
  return causes[cause];
}

function Settle({ kind, cause, header, code, people, suspected }: Doubt): ReactNode {
  const request = byId(useProgram().id);
  const settle = (values: Values): Promise<unknown> => {
    const body = { kind, cause, header, code, status: values.choice('status', ANSWERS) };
    return api.POST('/api/v1/programs/{id}/doubts/settle', { ...request, body });
  };
  const isMapped = cause === 'date' || cause === 'code';
  const later = useLeadsAs('coordinator') ? 'Later files are read the same way.' : '';
  const reach = isMapped ? later : 'Their cases may differ, so read each below first.';
  return (
    <FormDialog
      trigger={<Button>Settle</Button>}
      title={<bdi>{causeOf({ cause, header }, code)}</bdi>}
      about={`Your answer is for ${counted(people, 'person', 'people')}. ${reach}`}
      submit="Settle"
      done="Settled"
      onSubmit={settle}
    >
      <SelectField
        name="status"
        label="What it means"
        required
        choices={{ '': 'Choose…', ...ANSWERS }}
        initial={isMapped && suspected in ANSWERS ? suspected : ''}
      />
    </FormDialog>
  );
}

export function HoldsCard(): ReactNode {
  const { id } = useProgram();
  const { data: doubts } = useApi('get', '/api/v1/programs/{id}/doubts', byId(id));
  if (!doubts?.items.length) return null;
  return (
    <Card
      title="Held off lists"
      about="A file suggests that these people must not be called. They are not listed until you settle it."
    >
      <Table
        label="Doubts"
        rows={doubts.items}
        rowKey={({ kind, cause, header, code }) => JSON.stringify([kind, cause, header, code])}
        columns={[
          {
            title: 'Doubt',
            cell: (doubt) => (
              <Lines main={causeOf(doubt, doubt.code)} under={`File: ${KINDS[doubt.kind].title}`} />
            ),
          },
          {
            title: 'May mean',
            cell: ({ suspected }) => (suspected === 'unknown' ? 'Any stop' : STATUSES[suspected]),
          },
          { title: 'People', kind: 'number', cell: ({ people }) => formatCount(people) },
          { title: 'Actions', kind: 'actions', cell: (doubt) => <Settle {...doubt} /> },
        ]}
      />
      <PagedTable<Schemas['Hold']>
        label="Held people"
        scope={[id]}
        pageSize={5}
        request={(query) =>
          api.GET('/api/v1/programs/{id}/holds', { params: { path: { id }, query } })
        }
        rowKey={({ beneficiaryId, kind, cause, header }) =>
          JSON.stringify([beneficiaryId, kind, cause, header])
        }
        empty={null}
        columns={[
          {
            title: 'Person',
            cell: ({ beneficiaryId, name }) => (
              <Lines
                main={<PersonLink {...{ beneficiaryId, name }} />}
                under={name && beneficiaryId}
              />
            ),
          },
          { title: 'Why', kind: 'prose', cell: (hold) => <bdi>{causeOf(hold, hold.value)}</bdi> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ beneficiaryId }) => <ChangeStatus id={beneficiaryId} look="quiet" />,
          },
        ]}
      />
    </Card>
  );
}
