import { counted } from '../../files/report.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import type { Db } from '../platform/database/sql.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { CallList } from './call-list.entity.js';
import { ListCallers } from './callers.entity.js';
import type { Gap } from './callers.entity.js';
import { gapKey } from './roster.js';

const TOLD_AT_MOST = 10;

function gapText({ site, language, people }: Gap): string {
  const some = counted(people, 'person', 'people');
  if (language === null) {
    return (
      `No caller is at work for ${site ?? 'people with no site'}, which leaves ${some} without ` +
      'one. Add a caller there, or one for every site.'
    );
  }
  return (
    `No caller at work for ${site ?? 'people with no site'} speaks ${language}, the language of ` +
    `${some}. They go to callers who do not, until you add one who does.`
  );
}

/** The largest gaps in words. */
export function gapWarnings(gaps: readonly Gap[]): string[] {
  const more = gaps.length - TOLD_AT_MOST;
  const rest = `No caller suits ${counted(more, 'smaller group')} either.`;
  return [...gaps.slice(0, TOLD_AT_MOST).map(gapText), ...(more > 0 ? [rest] : [])];
}

/** Alerts once to each gap of a published list, and closes the alerts when all have gone. */
export async function announceGaps(
  tx: Db,
  program: Program,
  now: Date,
  callListId: string,
): Promise<void> {
  const { period, status } = await tx.findOneByOrFail(CallList, { id: callListId });
  const { gaps, announced } = await tx.findOneByOrFail(ListCallers, { callListId });
  if (status !== 'published' || gaps.length + announced.length === 0) return;
  await tx.update(ListCallers, { callListId }, { announced: gaps });
  const about = { kind: 'no_caller', subjectId: callListId } as const;
  if (gaps.length === 0) await clearAlerts(tx, now, { ...about, programId: program.id });
  const known = new Set(announced.map(gapKey));
  const fresh = gaps.filter((gap) => !known.has(gapKey(gap)));
  if (fresh.length === 0) return;
  const cause = `${callListId} ${now.toISOString()} ${gapKey(fresh[0])}`;
  const message = [
    `The list for ${labelOf(program, period)} lacks callers.`,
    ...gapWarnings(fresh),
  ];
  await raiseAlerts(tx, program.id, now, [{ ...about, cause, message: message.join(' ') }]);
}
