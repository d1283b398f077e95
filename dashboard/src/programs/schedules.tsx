import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { useActsAs, useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { Lines, Table } from '../desk/table';
import { WEEKDAYS } from '../desk/words';
import { formatTime } from '../i18n/format';
import { MethodFields, readMethod } from '../models/method-fields';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { NumberField, SelectField, TextField } from '../ui/fields';
import { Loaded } from '../ui/states';
import { keysOf } from '../ui/values';
import type { Values } from '../ui/values';

type Schedule = Schemas['Schedule'];

const TITLES: Record<Schedule['kind'], string> = {
  list: 'Publish the list',
  retraining: 'Train a new model',
};
const USUAL = { time: '06:00', waitHours: 24, everyWeeks: 4 };

function save(programId: string, kind: Schedule['kind'], values: Values): Promise<unknown> {
  const slot = {
    weekday: values.number('weekday'),
    time: values.text('time'),
    waitHours: values.number('waitHours'),
  };
  if (kind === 'list')
    return api.PUT('/api/v1/programs/{id}/schedules/list', { ...byId(programId), body: slot });
  const body = { ...slot, everyWeeks: values.number('everyWeeks'), ...readMethod(values) };
  return api.PUT('/api/v1/programs/{id}/schedules/retraining', { ...byId(programId), body });
}

function describe({ weekday, time, everyWeeks }: Schedule): string {
  const often = everyWeeks === 1 ? 'Every week' : `Every ${everyWeeks} weeks`;
  return `${often}, on ${WEEKDAYS[weekday]} at ${time}`;
}

function Actions({ kind, schedule }: { kind: Schedule['kind']; schedule?: Schedule }): ReactNode {
  const { id, timeZone, weekStart } = useProgram();
  const { weekday, time, waitHours, everyWeeks } = schedule ?? { ...USUAL, weekday: weekStart };
  const stop = (): Promise<unknown> =>
    api.DELETE('/api/v1/programs/{id}/schedules/{kind}', { params: { path: { id, kind } } });
  return (
    <>
      <FormDialog
        trigger={<Button look="quiet">{schedule ? 'Change' : 'Set up'}</Button>}
        title={TITLES[kind]}
        about={`Times are in ${timeZone}.`}
        submit="Save"
        done="Schedule saved"
        onSubmit={(values) => save(id, kind, values)}
      >
        <div className="fields">
          <SelectField name="weekday" label="Day" choices={WEEKDAYS} initial={weekday} />
          <TextField name="time" label="Time" type="time" initial={time} />
        </div>
        <NumberField
          name="waitHours"
          label="Hours to wait for last week’s data"
          hint="After that it uses older data, and says so."
          initial={waitHours}
        />
        {kind === 'retraining' && (
          <>
            <NumberField
              name="everyWeeks"
              label="Weeks between runs"
              min={1}
              initial={everyWeeks}
            />
            <MethodFields initial={schedule} />
          </>
        )}
      </FormDialog>
      {schedule && (
        <ActionButton look="quiet" action={stop} done="Schedule stopped">
          Stop
        </ActionButton>
      )}
    </>
  );
}

export function Schedules(): ReactNode {
  const isAdmin = useActsAs('admin');
  const schedules = useApi('get', '/api/v1/programs/{id}/schedules', byId(useProgram().id));
  return (
    <Card title="Schedules">
      <Loaded query={schedules}>
        {({ items }) => (
          <Table
            label="Schedules"
            rows={keysOf(TITLES).map((kind) => ({
              kind,
              schedule: items.find((item) => item.kind === kind),
            }))}
            rowKey={({ kind }) => kind}
            columns={[
              {
                title: 'What',
                cell: ({ kind, schedule }) => (
                  <Lines main={TITLES[kind]} under={schedule?.method} />
                ),
              },
              {
                title: 'When',
                cell: ({ schedule }) => (schedule ? describe(schedule) : 'Only by hand'),
              },
              {
                title: 'Next, in your time',
                cell: ({ schedule }) => schedule && formatTime(schedule.nextRunAt),
              },
              isAdmin && { title: 'Actions', kind: 'actions', cell: (row) => <Actions {...row} /> },
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}
