import type { ReactNode } from 'react';
import { Route, Switch } from 'wouter';
import { byId, useApi } from '../api/client';
import type { CallList } from '../api/types';
import { useProgram } from '../desk/context';
import { Loaded } from '../ui/states';
import { FirstRun } from './first-run';
import { ListPage } from './list-page';
import { isLive, useLists } from './lists';
import { PaperEntryPage } from './paper-entry-page';
import { PrintPage } from './print-page';

function LatestList(): ReactNode {
  return (
    <Loaded query={useLists(useProgram())}>
      {({ items }) => {
        const list = items.find(isLive) ?? items.at(0);
        return list ? <ListPage key={list.id} list={list} /> : <FirstRun />;
      }}
    </Loaded>
  );
}

function WithList({
  id,
  page: Shown,
}: {
  id: string;
  page: (props: { list: CallList }) => ReactNode;
}): ReactNode {
  const query = useApi('get', '/api/v1/call-lists/{id}', byId(id));
  return <Loaded query={query}>{(list) => <Shown key={id} list={list} />}</Loaded>;
}

export default function ListPages(): ReactNode {
  return (
    <Switch>
      <Route path="/lists/:listId">
        {({ listId }) => <WithList id={listId} page={ListPage} />}
      </Route>
      <Route path="/lists/:listId/print">
        {({ listId }) => <WithList id={listId} page={PrintPage} />}
      </Route>
      <Route path="/lists/:listId/paper">
        {({ listId }) => <WithList id={listId} page={PaperEntryPage} />}
      </Route>
      <Route component={LatestList} />
    </Switch>
  );
}
