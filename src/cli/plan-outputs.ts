import { cohortOrder } from '../engine/cohort/cohort.js';
import type { Cohort } from '../engine/cohort/cohort.js';
import { periodLabel } from '../engine/cohort/periods.js';
import { actionName } from '../engine/contracts/actions.js';
import type { ActionSettings } from '../engine/contracts/actions.js';
import type { Plan } from '../engine/workflows/plan.js';
import type { Details } from '../files/cohort/register.js';
import type { Sheet } from '../files/export.js';

const CONTACT_COLUMNS = ['name', 'phone', 'site', 'worker'] as const;

/** Ten significant digits: enough to rank by, without the noise of the last bits. */
function tidy(value: number): number {
  return Number(value.toPrecision(10));
}

export function listSheet(
  { entries, otherPropensities }: Plan,
  details: Details,
  actions: ActionSettings,
): Sheet {
  const ifSeveral = (cell: string): string[] => (otherPropensities ? [cell] : []);
  const contact = CONTACT_COLUMNS.filter((column) => details[column] !== undefined);
  return {
    columns: [
      'rank',
      'id',
      'state',
      'index',
      ...ifSeveral('action'),
      'propensity',
      'reason',
      ...contact,
    ],
    rows: entries.map(({ rank, id, state, index, action, propensity, reasonText, person }) => [
      ...[
        rank,
        id,
        state,
        tidy(index),
        ...ifSeveral(actionName(actions, action)),
        tidy(propensity),
        reasonText,
      ],
      ...contact.map((column) => details[column]?.[person]),
    ]),
  };
}

/** Sorted by id. With opaque ids, the cohort's own order would help to find the phones. */
export function indicesSheet({ indices }: Plan, { ids, stateCount }: Cohort): Sheet {
  function* rows(): Generator<[string, number, number]> {
    for (const person of cohortOrder(ids)) {
      for (let state = 0; state < stateCount; state++)
        yield [ids[person], state, tidy(indices[person * stateCount + state])];
    }
  }
  return { columns: ['id', 'state', 'index'], rows: rows() };
}

/** Everyone's action and propensity, under the period of the history that they belong to. */
export function actionsSheet(
  { actions, propensity, otherPropensities = [], period }: Plan,
  { ids, calendar }: Cohort,
): Sheet {
  const chances = [propensity, ...otherPropensities];
  const others = otherPropensities.map((_, k) => `propensity_${k + 2}`);
  const label = periodLabel(period - 1, calendar);
  function* rows(): Generator<[string, string, ...number[]]> {
    for (const person of cohortOrder(ids)) {
      yield [ids[person], label, actions[person], ...chances.map((column) => tidy(column[person]))];
    }
  }
  return { columns: ['id', 'period', 'action', 'propensity', ...others], rows: rows() };
}
