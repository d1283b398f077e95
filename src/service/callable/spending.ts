import { inUnits } from '../../engine/bandit/units.js';
import { actionSettings } from '../../engine/contracts/actions.js';
import { levelOf } from '../../files/cells/text.js';
import type { ShareRules } from '../fair-shares/fair-shares.entity.js';
import { limitsUnder } from '../fair-shares/rules.js';
import { budgetGroups } from '../programs/budgets.js';
import type { Settings } from '../programs/settings.js';

/** One person's use of a list's budget. */
export interface Place {
  readonly person: number;
  readonly action: number;
  readonly site: string | null;
  /** Their value in the column that fair shares go by. */
  readonly group: string | null;
  /** Their arm of the trial that made the list. */
  readonly arm: number | null;
}

/** The disjoint parts of a budget, each with the least and the most that it may spend. */
interface Parts {
  /** The most for all together, where their caps do not already see to it. */
  readonly total: number;
  readonly keyOf: (place: Place) => string;
  readonly limitsOf: (key: string) => { readonly floor: number; readonly cap: number };
}

function partsOf(settings: Settings, rules?: ShareRules): Parts {
  if (rules) {
    const limitsOf = limitsUnder(rules, settings);
    return {
      total: settings.budget,
      keyOf: ({ group }) => levelOf(group ?? ''),
      limitsOf: (key) => (key === '' ? { floor: 0, cap: Infinity } : limitsOf(key)),
    };
  }
  const { budgets, groupOf } = budgetGroups(settings);
  return {
    total: Infinity,
    keyOf: ({ site }) => String(groupOf(site)),
    limitsOf: (key) => ({ floor: budgets[Number(key)], cap: budgets[Number(key)] }),
  };
}

/** What a list spends, against its budget, its sites' budgets and its fair shares. */
export class Spending {
  private readonly parts: Parts;
  private readonly prices: readonly number[];
  private readonly worth: (units: number) => number;
  /** In the whole units of `prices`, by part. */
  private readonly spent = new Map<string, number>();
  private total = 0;
  /** Those who may give way, in the order of the list. */
  private readonly yielding: Place[] = [];

  constructor(settings: Settings, rules?: ShareRules) {
    this.parts = partsOf(settings, rules);
    ({ prices: this.prices, worth: this.worth } = inUnits(
      actionSettings(settings.otherActions).costs,
      settings.budget,
    ));
  }

  /** Counts a place that is held, whether or not there is room for it. */
  hold(place: Place, { mayYield = false } = {}): void {
    this.count(place, 1);
    if (mayYield) this.yielding.push(place);
  }

  /** Takes a place only if the budget has it to spare. */
  holdIfSpare(place: Place): boolean {
    this.count(place, 1);
    const fits = !this.isOver(place);
    if (!fits) this.count(place, -1);
    return fits;
  }

  /** Takes a place, and says who gives way for it. If too few may, nothing changes. */
  holdInstead(place: Place, mayGo: (other: Place) => boolean): Place[] | undefined {
    const leaving = this.makeRoom(place, mayGo);
    if (!this.isOver(place)) return this.release(leaving);
    this.count(place, -1);
    for (const other of leaving) this.count(other, 1);
    return undefined;
  }

  /** Takes a place that has been used already. As many give way as can. */
  holdAnyway(place: Place): Place[] {
    return this.release(this.makeRoom(place, () => true));
  }

  private makeRoom(place: Place, mayGo: (other: Place) => boolean): Place[] {
    this.count(place, 1);
    const leaving: Place[] = [];
    const helps = (other: Place): boolean =>
      mayGo(other) && !leaving.includes(other) && this.frees(other, place);
    while (this.isOver(place)) {
      const last = this.yielding.findLast(helps);
      if (!last) break;
      this.count(last, -1);
      leaving.push(last);
    }
    return leaving;
  }

  /** No part goes over its cap or under its floor, and no arm of a trial pays for another's call. */
  private frees(other: Place, newcomer: Place): boolean {
    if (newcomer.arm !== null && other.arm !== newcomer.arm) return false;
    const key = this.parts.keyOf(other);
    if (key === this.parts.keyOf(newcomer)) return true;
    const left = this.worth((this.spent.get(key) ?? 0) - this.prices[other.action]);
    return !this.isOverCap(newcomer) && left >= this.parts.limitsOf(key).floor;
  }

  private isOverCap(place: Place): boolean {
    const key = this.parts.keyOf(place);
    return this.worth(this.spent.get(key) ?? 0) > this.parts.limitsOf(key).cap;
  }

  private isOver(place: Place): boolean {
    return this.isOverCap(place) || this.worth(this.total) > this.parts.total;
  }

  private count(place: Place, sign: 1 | -1): void {
    const [key, units] = [this.parts.keyOf(place), sign * this.prices[place.action]];
    this.spent.set(key, (this.spent.get(key) ?? 0) + units);
    this.total += units;
  }

  private release(leaving: Place[]): Place[] {
    for (const place of leaving) this.yielding.splice(this.yielding.lastIndexOf(place), 1);
    return leaving;
  }
}
