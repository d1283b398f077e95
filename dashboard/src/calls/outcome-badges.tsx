import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { NewOutcome } from '../api/types';
import { formatPromisedDay } from '../i18n/format';
import { Badge } from '../ui/notice';
import { RESULT_TONES } from './results';

type Props = Pick<NewOutcome, 'result' | 'callLaterOn' | 'urgent'>;

export function OutcomeBadges({ outcome }: { outcome: Props }): ReactNode {
  const { t } = useTranslation();
  const { result, callLaterOn, urgent } = outcome;
  const day = callLaterOn && formatPromisedDay(callLaterOn);
  return (
    <>
      <Badge tone={RESULT_TONES[result]}>
        {day ? t('entry.promised', { day }) : t(`results.${result}`)}
      </Badge>{' '}
      {urgent && <Badge tone="bad">{t('outcome.urgentBadge')}</Badge>}
    </>
  );
}
