import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import { allPages } from '../api/pages';
import type { CallList } from '../api/types';
import { useMe } from '../desk/context';
import { Card, Page } from '../desk/page';
import { formatPeriod, formatTime } from '../i18n/format';
import { Button } from '../ui/button';
import { Loaded } from '../ui/states';
import { listPath } from './lists';
import { hasDrafts } from './paper-drafts';
import { PaperForm } from './paper-form';
import { codeOf, readPaper } from './sheets';

/** The lists that a sheet of this one's week may be of: itself, and others that went on paper. */
async function listsOnPaper(userId: string, list: CallList): Promise<CallList[]> {
  const path = { id: list.programId };
  const all = await allPages((query) =>
    api.GET('/api/v1/programs/{id}/call-lists', { params: { path, query } }),
  );
  const isOnPaper = (other: CallList): boolean =>
    other.publishedAt !== null && (other.exportedAt !== null || hasDrafts(userId, other));
  return all.filter(
    (other) => other.id === list.id || (other.period === list.period && isOnPaper(other)),
  );
}

function WhichList({
  lists,
  onPick,
}: {
  lists: readonly CallList[];
  onPick: (list: CallList) => void;
}): ReactNode {
  return (
    <Card title="Which list is the sheet from?">
      <p>
        This week’s list was made more than once, and each has its own numbers. Look at the top of
        the sheet.
      </p>
      <ul className="bare-list stack tight">
        {lists.map((list) => (
          <li key={list.id} className="row">
            <Button onClick={() => onPick(list)}>List {codeOf(list)}</Button>
            <span className="small muted">
              Made {formatTime(list.createdAt)}
              {list.status !== 'published' && `, and since ${list.status}`}
            </span>
          </li>
        ))}
      </ul>
    </Card>
  );
}

function ListForm({ list, onChange }: { list: CallList; onChange?: () => void }): ReactNode {
  // Rows must not move under the typist, so none are shown from an earlier visit.
  const paper = useQuery({
    queryKey: ['paper', list.id],
    queryFn: () => readPaper(list),
    gcTime: 0,
  });
  return (
    <div className="paper-entry">
      <Card
        title={`List ${codeOf(list)}`}
        actions={onChange && <Button onClick={onChange}>Another list</Button>}
      >
        <Loaded query={paper}>{(read) => <PaperForm list={list} paper={read} />}</Loaded>
      </Card>
    </div>
  );
}

function OfWeek({ lists }: { lists: readonly CallList[] }): ReactNode {
  const [list, setList] = useState(lists.length === 1 ? lists[0] : undefined);
  if (!list) return <WhichList lists={lists} onPick={setList} />;
  return (
    <ListForm list={list} onChange={lists.length > 1 ? () => setList(undefined) : undefined} />
  );
}

export function PaperEntryPage({ list }: { list: CallList }): ReactNode {
  const me = useMe();
  const lists = useQuery({
    queryKey: ['on paper', list.id],
    queryFn: () => listsOnPaper(me.id, list),
    gcTime: 0,
  });
  return (
    <Page
      title="Enter outcomes from paper"
      about="Go down the sheet. Type what is ticked, 1 to 8, and you move to the next row. Enter skips a row, or accepts a day."
      back={{ to: listPath(list), label: formatPeriod(list.period) }}
    >
      <Loaded query={lists}>{(found) => <OfWeek lists={found} />}</Loaded>
    </Page>
  );
}
