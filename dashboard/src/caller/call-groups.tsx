import { Tabs } from '@base-ui/react/tabs';
import { CalendarClock, CircleCheck, ListTodo } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { Me } from '../api/types';
import { OutcomeSheet } from '../calls/outcome-sheet';
import { contextOf } from '../calls/reason';
import { RecentStatesKey } from '../calls/recent-states';
import { formatCount } from '../i18n/format';
import { Button } from '../ui/button';
import { ProgressBar } from '../ui/progress-bar';
import { Empty } from '../ui/states';
import { CallCard } from './call-card';
import { groupCalls, GROUPS } from './calls';
import type { Call, Group } from './calls';
import { recordOutcome, useHeldBack } from './phone';

/** A cheap phone is slow to lay out hundreds of cards. */
const SHOWN_AT_ONCE = 50;
const EMPTY_ICONS = { toCall: CircleCheck, later: CalendarClock, done: ListTodo };

interface CardsProps {
  readonly group: Group;
  readonly calls: readonly Call[];
  readonly onRecord: (call: Call) => void;
}

function Cards({ group, calls, onRecord }: CardsProps): ReactNode {
  const { t } = useTranslation();
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  if (calls.length === 0)
    return <Empty icon={EMPTY_ICONS[group]} title={t(`list.none.${group}`)} />;
  return (
    <div className="stack">
      <ul className="bare-list stack tight">
        {calls.slice(0, shown).map((call) => (
          <CallCard key={call.entry.id} call={call} onRecord={() => onRecord(call)} />
        ))}
      </ul>
      {calls.length > shown && (
        <Button onClick={() => setShown(shown + SHOWN_AT_ONCE)}>{t('list.more')}</Button>
      )}
      <RecentStatesKey stateCount={calls[0].entry.stateCount} />
    </div>
  );
}

interface SheetProps {
  readonly me: Me;
  readonly call: Call;
  readonly onClose: () => void;
}

function CallSheet({ me, call, onClose }: SheetProps): ReactNode {
  useHeldBack(call.cancellable?.id);
  return (
    <OutcomeSheet
      entry={call.entry}
      standing={call.outcome}
      cancels={call.cancellable?.outcome.result}
      save={(outcome) => recordOutcome(me, call.entry, outcome)}
      announces
      onClose={onClose}
    />
  );
}

export function CallGroups({ me, calls }: { me: Me; calls: readonly Call[] }): ReactNode {
  const { t } = useTranslation();
  const [opened, setOpened] = useState<Call>();
  // The sheet follows its call as that is sent, and keeps its note if the call leaves the list.
  const recording = opened && (calls.find(({ entry }) => entry.id === opened.entry.id) ?? opened);
  const groups = groupCalls(calls);
  const context = contextOf(calls.map(({ entry }) => entry));
  const counts = {
    done: groups.done.length,
    total: calls.filter(({ waitsUntil }) => !waitsUntil).length,
  };
  return (
    <Tabs.Root className="stack tight" defaultValue="toCall">
      {counts.total > 0 && (
        <ProgressBar label={t('list.progress', counts)} share={counts.done / counts.total} />
      )}
      <Tabs.List className="segments" activateOnFocus>
        {GROUPS.map((group) => (
          <Tabs.Tab key={group} value={group} className="segment">
            {t(`list.groups.${group}`, { context })}{' '}
            <span className="count">{formatCount(groups[group].length)}</span>
          </Tabs.Tab>
        ))}
      </Tabs.List>
      {GROUPS.map((group) => (
        <Tabs.Panel key={group} value={group}>
          <Cards group={group} calls={groups[group]} onRecord={setOpened} />
        </Tabs.Panel>
      ))}
      {recording && <CallSheet me={me} call={recording} onClose={() => setOpened(undefined)} />}
    </Tabs.Root>
  );
}
