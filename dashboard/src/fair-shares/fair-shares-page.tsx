import type { ReactNode } from 'react';
import { byId, useApi } from '../api/client';
import { useProgram } from '../desk/context';
import { Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { ListCard } from '../lists/list-card';
import { Loaded } from '../ui/states';
import { DivisionCard } from './division-card';
import { ExceptionsCard } from './exceptions-card';
import { RoutesCard } from './routes-card';
import { SharesReport } from './shares-report';

export default function FairSharesPage(): ReactNode {
  const query = useApi('get', '/api/v1/programs/{id}/fair-shares', byId(useProgram().id));
  return (
    <Page
      title="Fair shares"
      about="Left alone, calls go wherever they help most. These rules see that no place or person is passed over. Changes apply from the next list on."
    >
      <Loaded query={query}>
        {(rules) => (
          <>
            <Remarks tone="warning" remarks={rules.warnings} />
            <div className="columns">
              <DivisionCard rules={rules} />
              <ExceptionsCard rules={rules} />
            </div>
            <RoutesCard rules={rules} />
            <ListCard title="What fairness costs">
              {(list) => <SharesReport list={list} />}
            </ListCard>
          </>
        )}
      </Loaded>
    </Page>
  );
}
