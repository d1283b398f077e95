import { useQuery } from '@tanstack/react-query';
import { Printer, SearchX } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { api, byId } from '../api/client';
import { allPages } from '../api/pages';
import type { CallList, Entry } from '../api/types';
import { ActionLine } from '../calls/action-line';
import { contextOf, reasonText } from '../calls/reason';
import { RecentStates } from '../calls/recent-states';
import { nameOf, RESULT_TONES } from '../calls/results';
import { useProgram } from '../desk/context';
import { Filter } from '../desk/filters';
import { Page } from '../desk/page';
import { Lines } from '../desk/table';
import { formatPeriod, formatTime } from '../i18n/format';
import { ENGLISH, LANGUAGES } from '../i18n/i18n';
import { Button } from '../ui/button';
import { Empty, Loaded } from '../ui/states';
import { keysOf } from '../ui/values';
import { callerFilter, listPath, useListCallers } from './lists';

/** Marked as printed before it is read, so that any withdrawal which the paper misses raises an alert. */
async function readForPaper({ id }: CallList, caller?: string): Promise<Entry[][]> {
  await api.POST('/api/v1/call-lists/{id}/printed', byId(id));
  const filters = { withdrawn: false, ...callerFilter(caller) };
  const entries = await allPages((page) =>
    api.GET('/api/v1/call-lists/{id}/entries', {
      params: { path: { id }, query: { ...page, ...filters } },
    }),
  );
  const holderOf = ({ callerId, site }: Entry): string | null => callerId ?? site;
  return [...new Set(entries.map(holderOf))].map((holder) =>
    entries.filter((entry) => holderOf(entry) === holder),
  );
}

function Sheet({
  entries,
  language,
  readAt,
}: {
  entries: Entry[];
  language: string;
  readAt: number;
}): ReactNode {
  const { t } = useTranslation(undefined, { lng: language });
  const [{ caller, site, period }] = entries;
  const ticks = keysOf(RESULT_TONES).map((result, position) => (
    <li key={result}>
      {position + 1} {t(`results.${result}`)}
    </li>
  ));
  return (
    <section className="paper stack tight" lang={language} tabIndex={0}>
      <header className="row spread">
        <h2>
          <bdi>{caller ?? site ?? t('list.title')}</bdi>
        </h2>
        <p className="small">
          <bdi>{useProgram().name}</bdi> · {formatPeriod(period)}
        </p>
      </header>
      <table>
        <thead>
          <tr>
            <th>#</th>
            <th className="paper-person">{t('paper.person')}</th>
            <th>{t('paper.why')}</th>
            <th>{t('outcome.question', { context: contextOf(entries) })}</th>
            <th className="paper-note">{t('paper.note')}</th>
          </tr>
        </thead>
        <tbody>
          {entries.map((entry) => (
            <tr key={entry.id}>
              <td>{entry.rank}</td>
              <td className="paper-words">
                <Lines main={<strong>{nameOf(entry)}</strong>} />
                <bdi className="block">{entry.phone}</bdi>
                <RecentStates states={entry.recentStates} stateCount={entry.stateCount} />
              </td>
              <td className="paper-words">
                <ActionLine t={t} entry={entry} />
                {reasonText(t, entry)}
              </td>
              <td>
                <ul className="ticks bare-list">{ticks}</ul>
              </td>
              <td />
            </tr>
          ))}
        </tbody>
      </table>
      <p className="small">
        {t('paper.private', { time: formatTime(readAt) })} {t('language.credit')}
      </p>
    </section>
  );
}

export function PrintPage({ list }: { list: CallList }): ReactNode {
  const [caller, setCaller] = useState<string>();
  const [language = ENGLISH, setLanguage] = useState<string>();
  const sheets = useQuery({
    queryKey: ['paper', list.id, caller],
    queryFn: () => readForPaper(list, caller),
    gcTime: 0,
  });
  const actions = (
    <>
      <Filter
        label="Caller"
        all="All callers"
        choices={useListCallers(list)}
        value={caller}
        onChange={setCaller}
      />
      <Filter
        label="Language"
        choices={LANGUAGES.map(({ code, words }) => [code, words.language.name])}
        value={language}
        onChange={setLanguage}
      />
      <Button look="primary" icon={Printer} busy={sheets.isFetching} onClick={() => print()}>
        Print
      </Button>
    </>
  );
  return (
    <Page
      title="Paper lists"
      about="One for each caller. From now on, you get an alert if someone on them must no longer be called."
      back={{ to: listPath(list), label: formatPeriod(list.period) }}
      actions={actions}
    >
      <Loaded query={sheets}>
        {(groups) =>
          groups.length === 0 ? (
            <Empty icon={SearchX} title="Nobody to print" />
          ) : (
            groups.map((entries) => (
              <Sheet
                key={entries[0].id}
                entries={entries}
                language={language}
                readAt={sheets.dataUpdatedAt}
              />
            ))
          )
        }
      </Loaded>
    </Page>
  );
}
