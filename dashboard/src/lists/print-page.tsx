import { useQuery } from '@tanstack/react-query';
import type { TFunction } from 'i18next';
import { Printer, SearchX } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { api, byId } from '../api/client';
import type { CallList, Entry } from '../api/types';
import { ActionLine } from '../calls/action-line';
import { contextOf, reasonText } from '../calls/reason';
import { RecentStates } from '../calls/recent-states';
import { nameOf, RESULT_TONES } from '../calls/results';
import { useProgram } from '../desk/context';
import { Filter } from '../desk/filters';
import { Page } from '../desk/page';
import { Lines } from '../desk/table';
import { formatPeriod, formatPromisedDay, formatTime } from '../i18n/format';
import { ENGLISH, LANGUAGES } from '../i18n/i18n';
import { Button } from '../ui/button';
import { Empty, Loaded } from '../ui/states';
import { keysOf } from '../ui/values';
import { listPath, NO_CALLER, useListCallers } from './lists';
import { codeOf, isOn, readPaper, sheetsOf } from './sheets';
import type { Sheet } from './sheets';

/** Marked as printed before it is read, so that any withdrawal which the paper misses raises an alert. */
async function readForPrinting(list: CallList): Promise<Sheet[]> {
  await api.POST('/api/v1/call-lists/{id}/printed', byId(list.id));
  return sheetsOf(await readPaper(list)).map((sheet) => ({
    ...sheet,
    rows: sheet.rows.map(({ rank, entry }) => ({
      rank,
      entry: entry && !entry.withdrawn && isOn(sheet, entry) ? entry : undefined,
    })),
  }));
}

function CallCells({ t, entry }: { t: TFunction; entry: Entry }): ReactNode {
  const { promise, outcome } = entry;
  return (
    <>
      <td className="paper-words">
        <Lines main={<strong>{nameOf(entry)}</strong>} />
        <bdi className="block">{entry.phone}</bdi>
        <RecentStates states={entry.recentStates} stateCount={entry.stateCount} />
      </td>
      <td className="paper-words">
        <ActionLine t={t} entry={entry} />
        {reasonText(t, entry)}
        {promise && (
          <strong className="block">
            {t('entry.promised', { day: formatPromisedDay(promise.day) })}
          </strong>
        )}
        {promise?.note && (
          <q className="block typed" dir="auto">
            {promise.note}
          </q>
        )}
        {outcome && !outcome.callLaterOn && (
          <strong className="block">
            {t('paper.recorded', { result: t(`results.${outcome.result}`) })}
          </strong>
        )}
      </td>
      <td>
        <ul className="ticks bare-list">
          {keysOf(RESULT_TONES).map((result, position) => (
            <li key={result}>
              {position + 1} {t(`results.${result}`)}
            </li>
          ))}
        </ul>
      </td>
      <td />
    </>
  );
}

interface PrintedProps {
  readonly list: CallList;
  readonly sheet: Sheet;
  readonly language: string;
  readonly readAt: number;
}

function PrintedSheet({ list, sheet, language, readAt }: PrintedProps): ReactNode {
  const { t } = useTranslation(undefined, { lng: language });
  const { caller, site, rows } = sheet;
  const entries = rows.flatMap(({ entry }) => entry ?? []);
  return (
    <section className="paper stack tight" lang={language} tabIndex={0}>
      <header className="row spread">
        <h2>
          <bdi>{caller ?? site ?? t('list.title')}</bdi>
        </h2>
        <p className="small">
          <bdi>{useProgram().name}</bdi> · {formatPeriod(list.period)} ·{' '}
          <strong>{t('paper.code', { code: codeOf(list) })}</strong>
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
          {rows.map(({ rank, entry }) => (
            <tr key={rank}>
              <td className="row-number">{rank}</td>
              {entry ? <CallCells t={t} entry={entry} /> : <td colSpan={4}>{t('paper.off')}</td>}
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
    queryKey: ['print', list.id],
    queryFn: () => readForPrinting(list),
    select: (all) =>
      all.filter(
        ({ callerId, rows }) =>
          (!caller || caller === (callerId ?? NO_CALLER)) && rows.some(({ entry }) => entry),
      ),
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
            groups.map((sheet) => (
              <PrintedSheet
                key={sheet.key}
                list={list}
                sheet={sheet}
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
