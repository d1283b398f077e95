import { harmsIn } from '../../engine/workflows/sparing.js';
import { counted } from '../../files/report.js';
import { clearAlerts, raiseAlerts } from '../alerts/raise.js';
import type { CallList } from '../listings/call-list.entity.js';
import { ModelVersion } from '../models/model-version.entity.js';
import type { Db } from '../platform/database/sql.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

/** What a list holds back because it does harm, if anything. */
async function withheldBy(tx: Db, { standings, modelId }: CallList): Promise<string | undefined> {
  if (standings.harmed) {
    return `${counted(standings.harmed, 'person', 'people')} whom randomised calls are shown to harm`;
  }
  const model = modelId === null ? null : await tx.findOneBy(ModelVersion, { id: modelId });
  const isPaused = [...harmsIn(model?.report).values()].some(({ below }) => below === null);
  return isPaused ? 'an action that is shown to harm everyone' : undefined;
}

export async function announceHarm(
  tx: Db,
  program: Program,
  now: Date,
  list: CallList,
): Promise<void> {
  const withheld = await withheldBy(tx, list);
  if (!withheld) return clearAlerts(tx, now, { programId: program.id, kind: 'calls_harm' });
  const cause = labelOf(program, list.period);
  const message = `The list for ${cause} leaves out ${withheld}, even if places stay empty. Look into how the calls are made. An analyst can read the evidence under Models.`;
  await raiseAlerts(tx, program.id, now, [
    { kind: 'calls_harm', cause, subjectId: list.id, urgent: true, message },
  ]);
}
