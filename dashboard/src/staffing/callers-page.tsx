import type { ReactNode } from 'react';
import { byId, useApi } from '../api/client';
import { useProgram } from '../desk/context';
import { Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { ListCard } from '../lists/list-card';
import { Loaded } from '../ui/states';
import { Handovers } from './handovers';
import { RosterCard } from './roster-card';
import { RulesCard } from './rules-card';

export default function CallersPage(): ReactNode {
  const query = useApi('get', '/api/v1/programs/{id}/caller-rules', byId(useProgram().id));
  return (
    <Page title="Callers" about="Even loads, the right language, and the same voice each week.">
      <Loaded query={query}>
        {(rules) => (
          <>
            <Remarks tone="warning" remarks={rules.warnings} />
            <RulesCard rules={rules} />
            <RosterCard />
            <ListCard title="Loads and handovers">{(list) => <Handovers list={list} />}</ListCard>
          </>
        )}
      </Loaded>
    </Page>
  );
}
