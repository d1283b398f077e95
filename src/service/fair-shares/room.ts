import { CALL } from '../../engine/cohort/history.js';
import type { Costs } from '../../engine/contracts/planner.js';
import { levelOf } from '../../files/cells/text.js';
import type { Beneficiary } from '../beneficiaries/beneficiary.entity.js';
import type { CallList } from '../listings/call-list.entity.js';
import type { Db } from '../platform/database/sql.js';
import { ListShares } from './fair-shares.entity.js';
import { limitsUnder } from './rules.js';

type Placed = Pick<Beneficiary, 'site' | 'features'>;

export interface Spending extends Placed {
  readonly action: number;
}

/** The budget that a newcomer's call comes out of, the entries that use it, and which may go. */
interface Room<Entry> {
  readonly budget: number;
  readonly rivals: readonly Entry[];
  readonly yielding?: readonly Entry[];
}

/** Someone added by hand takes no group over its cap, and none below its floor. */
export async function roomUnderShares<Entry extends Spending>(
  tx: Db,
  list: CallList,
  newcomer: Placed,
  entries: readonly Entry[],
  costs: Costs,
): Promise<Room<Entry> | undefined> {
  const rules = (await tx.findOneBy(ListShares, { callListId: list.id }))?.rules;
  if (!rules) return undefined;
  const { groupBy } = rules;
  const keyOf = ({ site, features }: Placed): string =>
    levelOf((groupBy === 'site' ? site : features[groupBy]) ?? '');
  const spent = new Map<string, number>();
  for (const entry of entries) {
    spent.set(keyOf(entry), (spent.get(keyOf(entry)) ?? 0) + costs[entry.action]);
  }
  const limitsOf = limitsUnder(rules, list.settings);
  const own = keyOf(newcomer);
  const { cap } = limitsOf(own);
  if (own !== '' && (spent.get(own) ?? 0) + costs[CALL] > cap) {
    return { budget: cap, rivals: entries.filter((entry) => keyOf(entry) === own) };
  }
  const yielding = entries.filter((entry) => {
    const key = keyOf(entry);
    const left = (spent.get(key) ?? 0) - costs[entry.action];
    return key === own || key === '' || left >= limitsOf(key).floor;
  });
  return { budget: list.settings.budget, rivals: entries, yielding };
}
