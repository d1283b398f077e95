import type { Equity } from '../../engine/evaluation/audit/equity.js';
import type { NamedTally, Tally } from '../../engine/evaluation/audit/operations.js';
import { NOT_RECORDED, SMALLEST_GROUP } from '../../engine/evaluation/groups.js';
import type { Audit } from '../../engine/workflows/audit.js';
import { figure } from '../../engine/workflows/audit/words.js';
import { lineChart, pairedBars } from './charts.js';
import { html } from './markup.js';
import type { Content } from './markup.js';
import {
  featureName,
  flag,
  named,
  rate,
  section,
  shareWithRange,
  table,
  tiles,
  withRange,
} from './parts.js';
import type { RowGroup } from './parts.js';

function equityRows({ by, auditOnly, groups }: Equity, approximate: boolean): RowGroup {
  const most = Math.max(
    ...groups.flatMap((one) => [one.shareOfPeople.estimate, one.shareOfCalls?.estimate ?? 0]),
  );
  return {
    heading: [featureName(by), auditOnly && flag('kept from the model')],
    rows: groups.map((one) => [
      named(one.group),
      figure(one.people),
      shareWithRange(one.shareOfPeople),
      shareWithRange(one.shareOfCalls),
      pairedBars(one.shareOfPeople.estimate, one.shareOfCalls?.estimate ?? 0, most),
      withRange(one.per100Calls, 1, 0),
      withRange(one.meanLongestWait),
      ...(approximate ? [] : [figure(one.longestWait)]),
    ]),
  };
}

export function equitySection({ equity, approximate = false, coverage: { unit } }: Audit): Content {
  const title = 'Who was called';
  if (equity.length === 0 && approximate)
    return section(title, 'No groups are large enough to show.');
  if (equity.length === 0)
    return section(
      title,
      'No site or other detail of people is recorded, so there are no groups to compare.',
    );
  const columns = [
    '',
    'People',
    'Share of people',
    'Share of calls',
    '',
    `Extra engaged ${unit}s per 100 calls`,
    "Each person's longest wait, mean",
    ...(approximate ? [] : ['Longest of all']),
  ];
  const small = approximate
    ? 'Small groups, and columns of numbers, are left out.'
    : `Groups of fewer than ${SMALLEST_GROUP} people are pooled, and not named.`;
  return section(
    title,
    `A group whose share of calls (green) is below its share of people (grey) is called less than others. A wait is the ${unit}s in a row that someone went unlisted. ${small}`,
    table(
      columns,
      equity.map((one) => equityRows(one, approximate)),
    ),
  );
}

function cells(name: Content, tally: Tally): Content[] {
  const { listed, withdrawn, attempted, attempts, reached, attemptRate, reachRate } = tally;
  const counts = [listed, withdrawn, attempted, attempts, reached].map((count) => figure(count));
  return [name, ...counts, rate(attemptRate), rate(reachRate)];
}

function byName(heading: string, tallies: readonly NamedTally[]): RowGroup[] {
  if (tallies.every(({ name }) => name === NOT_RECORDED)) return [];
  return [{ heading, rows: tallies.map((tally) => cells(named(tally.name), tally)) }];
}

export function operationsSection({ operations, approximate, coverage: { unit } }: Audit): Content {
  const { people, total, bySite, byCaller, byPeriod } = operations;
  const presumed =
    total.presumed > 0
      ? ` For ${figure(total.presumed)} calls, nobody recorded whether they got through. They count as reached, so that figure may be too high.`
      : '';
  const series = (['reached', 'attempted', 'listed'] as const).map((name) => ({
    name,
    values: byPeriod.map((tally) => tally[name]),
  }));
  const periods = byPeriod.map((tally) =>
    cells([tally.period, tally.barelyWorked && flag('barely worked')], tally),
  );
  return section(
    'How the lists were worked',
    `The boxes count each person once. The table counts listings, each of one person in one ${unit}${approximate ? '' : ', and each part of it adds up to the total'}. A call from a file counts as both listed and attempted.${presumed}`,
    tiles(
      (['enrolled', 'listed', 'reached', 'completed'] as const).map((kind) => [
        figure(people[kind]),
        `people ${kind}`,
      ]),
    ),
    !approximate &&
      lineChart(
        `Listings in each ${unit}`,
        byPeriod.map(({ period }) => period),
        series,
      ),
    table(
      [
        '',
        'Listed',
        'Withdrawn untried',
        'Attempted',
        'Attempts in all',
        'Reached',
        'Attempted, of listed less withdrawn',
        'Reached, of attempted',
      ],
      [
        { rows: [cells(html`<strong>Total</strong>`, total)] },
        ...byName("By the person's site", bySite),
        ...byName('By caller', byCaller),
        ...(periods.length > 0 ? [{ heading: `By ${unit}`, rows: periods }] : []),
      ],
    ),
  );
}
