import { useState } from 'react';
import type { ReactNode } from 'react';
import type { CallList } from '../api/types';
import { useProgram } from '../desk/context';
import { Filter } from '../desk/filters';
import { Card } from '../desk/page';
import { formatPeriod } from '../i18n/format';
import { Loaded } from '../ui/states';
import { isLive, useLists } from './lists';

interface Props {
  readonly title: string;
  readonly children: (list: CallList) => ReactNode;
}

const label = ({ period, status }: CallList): string =>
  `${formatPeriod(period)}${status === 'draft' ? ' (draft)' : ''}`;

/** A card about one list: the newest, until another is chosen. */
export function ListCard({ title, children }: Props): ReactNode {
  const query = useLists(useProgram());
  const [chosenId, setChosenId] = useState<string>();
  const lists = query.data?.items.filter(isLive) ?? [];
  const list = lists.find(({ id }) => id === chosenId) ?? lists.at(0);
  const choice = list && (
    <Filter
      label="List"
      choices={lists.map((one) => [one.id, label(one)])}
      value={list.id}
      onChange={setChosenId}
    />
  );
  return (
    <Card title={title} actions={choice}>
      <Loaded query={query}>
        {() => (list ? children(list) : <p className="muted">No list has been made yet.</p>)}
      </Loaded>
    </Card>
  );
}
