import { Tabs } from '@base-ui/react/tabs';
import { CalendarClock, CircleCheck, ListTodo } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { Entry, Me } from '../api/types';
import { OutcomeSheet } from '../calls/outcome-sheet';
import { contextOf } from '../calls/reason';
import { RecentStatesKey } from '../calls/recent-states';
import { formatCount, localDay } from '../i18n/format';
import { Button } from '../ui/button';
import { ProgressBar } from '../ui/progress-bar';
import { Empty } from '../ui/states';
import { CallCard } from './call-card';
import { groupCalls, GROUPS } from './calls';
import type { Call, Group } from './calls';
import { recordOutcome } from './phone';
import type { Unsent } from './phone-store';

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
          <CallCard
            key={call.entry.id}
            call={call}
            done={group === 'done'}
            onRecord={() => onRecord(call)}
          />
        ))}
      </ul>
      {calls.length > shown && (
        <Button onClick={() => setShown(shown + SHOWN_AT_ONCE)}>{t('list.more')}</Button>
      )}
      <RecentStatesKey stateCount={calls[0].entry.stateCount} />
    </div>
  );
}

interface Props {
  readonly me: Me;
  readonly entries: readonly Entry[];
  readonly outbox: readonly Unsent[];
}

export function CallGroups({ me, entries, outbox }: Props): ReactNode {
  const { t } = useTranslation();
  const [recording, setRecording] = useState<Call>();
  const groups = groupCalls(entries, outbox, localDay());
  const counts = { done: groups.done.length, total: entries.length };
  return (
    <Tabs.Root className="stack tight" defaultValue="toCall">
      <ProgressBar label={t('list.progress', counts)} share={counts.done / counts.total} />
      <Tabs.List className="segments" activateOnFocus>
        {GROUPS.map((group) => (
          <Tabs.Tab key={group} value={group} className="segment">
            {t(`list.groups.${group}`, { context: contextOf(entries) })}{' '}
            <span className="count">{formatCount(groups[group].length)}</span>
          </Tabs.Tab>
        ))}
      </Tabs.List>
      {GROUPS.map((group) => (
        <Tabs.Panel key={group} value={group}>
          <Cards group={group} calls={groups[group]} onRecord={setRecording} />
        </Tabs.Panel>
      ))}
      {recording && (
        <OutcomeSheet
          entry={recording.entry}
          standing={recording.outcome}
          save={(outcome) => recordOutcome(me, recording.entry, outcome)}
          onClose={() => setRecording(undefined)}
        />
      )}
    </Tabs.Root>
  );
}
