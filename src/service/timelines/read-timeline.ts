import { In } from 'typeorm';
import { CALL, UNKNOWN } from '../../engine/cohort/history.js';
import { StatusChange } from '../beneficiaries/status.entity.js';
import { standingOf } from '../call-lists/standing-of.js';
import { readFullHistory } from '../cohorts/full-history.js';
import { placeOf, spanOf } from '../history/blocks.js';
import { declaredIn } from '../history/covariate-cells.js';
import { stateCountOf, summariesOf, voidPeriods } from '../history/summaries.js';
import { CallList } from '../listings/call-list.entity.js';
import { Outcome } from '../listings/outcome.entity.js';
import { outcomeView } from '../listings/outcome.view.js';
import type { Db } from '../platform/database/sql.js';
import { LARGEST_INTEGER } from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import type { Timeline, TimelineList, TimelineRow } from './timeline.dto.js';

const known = (value: number): number | null => (value === UNKNOWN ? null : value);

async function historyOf(
  db: Db,
  program: Program,
  person: number,
  voided: ReadonlySet<number>,
  identities: boolean,
): Promise<Plain<TimelineRow>[]> {
  const everything = { before: LARGEST_INTEGER, voided: new Set<number>() };
  const slabs = [...(await readFullHistory(db, program, spanOf(person), everything))];
  return slabs
    .filter(({ slab }) => slab.hasRow[placeOf(person)])
    .sort((a, b) => a.period - b.period)
    .map(({ period, slab }) => {
      const { state, action, reached, covariates, ...chances } = slab.at(placeOf(person));
      const declared = declaredIn(covariates);
      const propensity =
        action > CALL
          ? (chances.otherPropensities?.[action - CALL - 1] ?? NaN)
          : chances.propensity;
      return {
        period: labelOf(program, period),
        state: known(state),
        voided: voided.has(period),
        action: known(action),
        propensity: Number.isNaN(propensity) ? null : propensity,
        reached: reached === UNKNOWN ? null : reached === 1,
        ...(identities && declared.length > 0 && { covariates: Object.fromEntries(declared) }),
      };
    });
}

async function listsOf(db: Db, program: Program, person: number): Promise<Plain<TimelineList>[]> {
  const where = { programId: program.id, status: In(['draft', 'published', 'cancelled']) };
  const found: Plain<TimelineList>[] = [];
  for (const { id, period, status } of await db.find(CallList, {
    where,
    order: { period: 'ASC' },
  })) {
    const standing = await standingOf(db, id, person);
    if (standing.standing === 'notEnrolled') continue;
    found.push(
      Object.assign(standing, { callListId: id, period: labelOf(program, period), status }),
    );
  }
  return found;
}

export async function readTimeline(
  db: Db,
  program: Program,
  person: number,
  identities: boolean,
): Promise<Plain<Timeline>> {
  const where = { programId: program.id, person };
  const summaries = await summariesOf(db, program.id);
  const outcomes = await db.find(Outcome, { where, order: { at: 'ASC', serial: 'ASC' } });
  const changes = await db.find(StatusChange, { where, order: { serial: 'ASC' } });
  return {
    stateCount: stateCountOf(program, summaries),
    history: await historyOf(db, program, person, voidPeriods(summaries), identities),
    lists: await listsOf(db, program, person),
    outcomes: outcomes.map((outcome) =>
      Object.assign(outcomeView(outcome, identities), { period: labelOf(program, outcome.period) }),
    ),
    statusChanges: changes.map(({ status, source, reason, changedBy, at }) => {
      return { status, source, ...(identities && { reason }), changedBy, at };
    }),
  };
}
