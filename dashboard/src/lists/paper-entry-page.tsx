import { useQuery } from '@tanstack/react-query';
import { CircleCheck } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import { allPages } from '../api/pages';
import type { CallList, Entry } from '../api/types';
import { nameOf } from '../calls/results';
import { Filter } from '../desk/filters';
import { Card, Page } from '../desk/page';
import { Lines, Table } from '../desk/table';
import { counted } from '../desk/words';
import { formatPeriod, localDay } from '../i18n/format';
import { TextField } from '../ui/fields';
import { Form } from '../ui/form';
import { Empty, Loaded } from '../ui/states';
import { callerFilter, listPath, useListCallers } from './lists';
import { useDrafts } from './paper-drafts';
import { NoteCell, ResultCell, UrgentCell } from './paper-entry-cells';

function untried({ id }: CallList, caller?: string): Promise<Entry[]> {
  const filters = { result: 'none', ...callerFilter(caller) } as const;
  return allPages((page) =>
    api.GET('/api/v1/call-lists/{id}/entries', {
      params: { path: { id }, query: { ...page, ...filters } },
    }),
  );
}

export function PaperEntryPage({ list }: { list: CallList }): ReactNode {
  const callers = useListCallers(list);
  const [caller = callers.at(0)?.[0], setCaller] = useState<string>();
  const entries = useQuery({
    queryKey: ['untried', list.id, caller],
    queryFn: () => untried(list, caller),
  });
  const drafts = useDrafts();
  return (
    <Page
      title="Enter outcomes from paper"
      about="Type the number that is ticked, 1 to 8, and you move to the next person. Enter skips one."
      back={{ to: listPath(list), label: formatPeriod(list.period) }}
      actions={<Filter label="Caller" choices={callers} value={caller} onChange={setCaller} />}
    >
      <div className="paper-entry">
        <Card>
          <Form
            submit={drafts.count > 0 ? `Save ${counted(drafts.count, 'outcome')}` : 'Save'}
            onSubmit={(values) => drafts.save(values.text('day'))}
          >
            <div className="fields">
              <TextField
                name="day"
                label="Day of the calls"
                type="date"
                max={localDay()}
                initial={localDay()}
              />
            </div>
            <Loaded query={entries}>
              {(rows) =>
                rows.length === 0 ? (
                  <Empty icon={CircleCheck} title="All of this caller’s outcomes are in" />
                ) : (
                  <Table
                    label="People not yet tried"
                    rows={rows}
                    rowKey={({ id }) => id}
                    columns={[
                      {
                        title: 'Person',
                        cell: (entry) => (
                          <Lines
                            main={
                              <>
                                <span className="muted">{entry.rank}.</span>{' '}
                                <bdi>{nameOf(entry)}</bdi>
                              </>
                            }
                            under={
                              entry.withdrawn
                                ? 'Withdrawn'
                                : [entry.actionName, entry.phone].filter(Boolean).join(' · ')
                            }
                          />
                        ),
                      },
                      {
                        title: 'Outcome',
                        cell: (entry) => <ResultCell entry={entry} drafts={drafts} />,
                      },
                      {
                        title: 'Note',
                        cell: (entry) => <NoteCell entry={entry} drafts={drafts} />,
                      },
                      {
                        title: 'Urgent',
                        cell: (entry) => <UrgentCell entry={entry} drafts={drafts} />,
                      },
                    ]}
                  />
                )
              }
            </Loaded>
          </Form>
        </Card>
      </div>
    </Page>
  );
}
