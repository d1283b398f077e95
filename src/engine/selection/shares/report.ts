import { sum } from '../../numeric/statistics.js';
import { Standing } from '../eligibility.js';
import type { Selection } from '../selector.js';
import { inProgram } from './quotas.js';
import { chancesIn } from './select-fairly.js';
import type { FairDraw, FairSelection } from './select-fairly.js';
import type { FairShares } from './shares.js';

const NAMED_AT_MOST = 5;

/** How many people are expected to engage in the period of the calls. */
export interface Engaged {
  readonly noCalls: number;
  /** Under the list that the same values give without fair shares. */
  readonly plain: number;
  readonly fair: number;
}

export interface Share {
  readonly people: number;
  /** With several actions, what they cost. */
  readonly calls: number;
  readonly plainCalls: number;
  /** Listed to keep the longest wait, and left off in spite of it. */
  readonly due: number;
  readonly overdue: number;
  /** Null without a calibrated model. */
  readonly engaged: Engaged | null;
}

export interface SharesReport {
  readonly total: Share;
  readonly groups: readonly (Share & { readonly name: string })[];
  readonly turn?: number;
}

/** What fair shares did to a list, and what that costs. Engagement is weighed by propensity. */
export function reportShares(
  { shares: { groups, group }, costs, outlook }: FairDraw,
  fair: FairSelection,
  plain: Selection,
): SharesReport {
  const tally = (of: (person: number) => number): Float64Array => {
    const totals = new Float64Array(groups.length);
    for (let person = 0; person < group.length; person++) {
      if (inProgram(fair.standing[person])) totals[group[person]] += of(person);
    }
    return totals;
  };
  const callsOf = ({ listed, actions }: Selection): Float64Array => {
    const totals = new Float64Array(groups.length);
    for (const person of listed) totals[group[person]] += costs[actions[person]];
    return totals;
  };
  const people = tally(() => 1);
  const [calls, plainCalls] = [fair, plain].map(callsOf);
  const [due, overdue] = [Standing.due, Standing.overdue].map((code) =>
    tally((person) => +(fair.standing[person] === code)),
  );
  const engaged =
    outlook &&
    [[], chancesIn(plain), chancesIn(fair)].map((chances) =>
      tally((person) => {
        let expected = outlook.without[person];
        for (let k = 0; k < chances.length; k++)
          expected += chances[k][person] * outlook.gains[k][person];
        return expected;
      }),
    );
  const shareBy = (read: (totals: Float64Array) => number): Share => ({
    people: read(people),
    calls: read(calls),
    plainCalls: read(plainCalls),
    due: read(due),
    overdue: read(overdue),
    engaged: engaged
      ? { noCalls: read(engaged[0]), plain: read(engaged[1]), fair: read(engaged[2]) }
      : null,
  });
  return {
    total: shareBy(sum),
    groups: groups.map(({ name }, g) => ({ name, ...shareBy((totals) => totals[g]) })),
    turn: fair.turn,
  };
}

/** The first few of some items, and how many more there are. */
export function someOf(items: readonly string[]): string {
  const more = items.length - NAMED_AT_MOST;
  return items.slice(0, NAMED_AT_MOST).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** Each rule that could not be kept, and everyone who had no chance, by name. */
export function conflictsOf(
  shares: FairShares,
  fair: FairSelection,
  { groups: got, total }: SharesReport,
): string[] {
  const { budget, quotas, usable, floors } = fair.division;
  const withheld = budget - sum(quotas.budgets);
  const chances = chancesIn(fair);
  const [offRoute, hoping] = [new Set<number>(), new Set<number>()];
  shares.group.forEach((g, person) => {
    if (fair.standing[person] === Standing.offRoute) offRoute.add(g);
    if (chances.some((of) => of[person] > 0)) hoping.add(g);
  });
  const groups = shares.groups.map((group, g) => ({ ...group, ...got[g], g }));
  const say = (
    about: (group: (typeof groups)[number]) => string | false,
    sentence: (names: string) => string,
  ): string[] => {
    const names = groups.map(about).filter((text) => text !== false);
    return names.length > 0 ? [sentence(someOf(names))] : [];
  };
  const floorTotal = sum(groups.map(({ floor, g }) => Math.min(floor, usable[g])));
  return [
    ...say(
      ({ name, floor, calls, g }) =>
        floors[g] < Math.min(floor, usable[g]) && `${name} (${calls} of ${floor})`,
      (names) =>
        `The floors need ${floorTotal} calls, which a budget of ${budget} cannot give after any ` +
        `promised calls. They were cut in proportion: ${names}. Lower them or raise the budget.`,
    ),
    ...say(
      ({ name, floor, g }) =>
        usable[g] < floor && !offRoute.has(g) && `${name} (${usable[g]} of ${floor})`,
      (names) => `Too few people are eligible to fill the floor of ${names}.`,
    ),
    ...say(
      ({ name, cap, calls }) => calls > cap && `${name} (${calls} against ${cap})`,
      (names) => `Promised calls exceed the cap of ${names}. All are listed.`,
    ),
    ...say(
      ({ name, cap, g }) => withheld > 0 && cap < usable[g] && name,
      (names) => `The caps of ${names} leave ${withheld} of the calls unused.`,
    ),
    ...say(
      ({ name, overdue }) => overdue > 0 && `${name} (${overdue})`,
      (names) =>
        `The longest wait of ${shares.longestWait} is not kept for ${total.overdue} of the ` +
        `people: ${names}. They come first next time. Lengthen it, or raise the budget or caps.`,
    ),
    ...say(
      ({ name, cap, g }) => cap > 0 && usable[g] > 0 && !hoping.has(g) && !offRoute.has(g) && name,
      (names) => `Nobody had a chance of a call in ${names}. A floor would give them one.`,
    ),
  ];
}
