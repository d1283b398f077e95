import { BY_STATE } from '../../engine/evaluation/audit/effects.js';
import type { Breakdown, GroupEffect } from '../../engine/evaluation/audit/effects.js';
import { scaled } from '../../engine/numeric/intervals.js';
import type { Estimate } from '../../engine/numeric/statistics.js';
import type { Audit } from '../../engine/workflows/audit.js';
import { figure, interval, percent } from '../../engine/workflows/audit/words.js';
import { axisOver, intervalStrip, stripScale } from './charts.js';
import type { Axis } from './charts.js';
import { html } from './markup.js';
import type { Content, Markup } from './markup.js';
import { featureName, flag, named, section, table, withRange } from './parts.js';

const axisFor = (values: readonly (Estimate | null)[]): Axis =>
  axisOver(values.flatMap((value) => (value ? [value.low, value.high] : [])));

function overall({ effects, coverage: { unit } }: Audit): Markup {
  const averages = effects.map(({ callEffect }) => callEffect && scaled(callEffect, 100));
  const listed = effects.map(({ per100Calls }) => per100Calls);
  const axis = axisFor([...listed, ...averages]);
  const rowsOf = (values: readonly (Estimate | null)[], later: boolean): Content[][] =>
    effects.map(({ horizon, calls, laterListings }, k) => [
      horizon === 1 ? `Next ${unit}` : `Over ${horizon} ${unit}s`,
      figure(calls),
      withRange(values[k]),
      intervalStrip(axis, values[k]),
      later && laterListings && withRange(laterListings, 100),
    ]);
  return table(
    [
      '',
      'Calls compared',
      `Extra engaged ${unit}s per 100 calls`,
      stripScale(axis),
      'Change in later calls, per 100',
    ],
    [
      { heading: 'The people who were listed', rows: rowsOf(listed, true) },
      { heading: 'An average eligible person', rows: rowsOf(averages, false) },
    ],
  );
}

function notes({ effects, isolatedCall, missing, coverage: { unit } }: Audit): Content {
  const bounds = missing?.bounds && {
    low: 100 * missing.bounds.low,
    high: 100 * missing.bounds.high,
  };
  return [
    effects.length > 1 &&
      html`<p>
        The longer figures are the effect of listing someone <em>now</em>, with later lists drawn as
        they were. Where those who miss one list are put on the next, the change in later calls is
        below 0, and these figures understate a call that is never made up for.
      </p>`,
    isolatedCall &&
      html`<p>
        <strong>A forecast:</strong> 100 single calls, with none after, would bring
        ${withRange(isolatedCall.listedEffect, 100)} engaged ${unit}s in all, counting each later
        ${unit} at ${percent(isolatedCall.discount)} of the one before. This was not observed, and
        its interval assumes that the forecast's model is right.
      </p>`,
    missing &&
      missing.listed + missing.unlisted > 0 &&
      html`<p>
        The next ${unit} went unobserved for ${percent(missing.listed, 1)} of the listed and
        ${percent(missing.unlisted, 1)} of like people who were not listed.
        ${bounds ? `Allowing for that gap, the next-${unit} effect on the listed is between ${interval(bounds).replace(' to ', ' and ')}.` : 'That gap could be chance.'}
      </p>`,
  ];
}

function groupName(by: string, { group, differs }: GroupEffect, stateCount: number): Content {
  const states = stateCount === 2 ? ['Not engaged', 'Engaged'] : [];
  const name =
    by === BY_STATE ? (states.at(Number(group)) ?? `Engagement level ${group}`) : named(group);
  return [name, differs && flag('differs')];
}

function byGroup({ effects, coverage: { unit, stateCount } }: Audit): Content {
  const [next, ...later] = effects;
  if (next.breakdowns.length === 0) return false;
  const longer = later.filter(({ breakdowns }) => breakdowns.length > 0);
  const axis = axisFor(
    next.breakdowns.flatMap(({ groups }) => groups.map((one) => one.per100Calls)),
  );
  const rowsOf = ({ by, groups }: Breakdown, k: number): Content[][] =>
    groups.map((one) => [
      groupName(by, one, stateCount),
      figure(one.calls),
      withRange(one.per100Calls),
      intervalStrip(axis, one.per100Calls),
      ...longer.map(({ breakdowns }) =>
        withRange(
          breakdowns[k].groups.find(({ group }) => group === one.group)?.per100Calls ?? null,
          1,
          0,
        ),
      ),
      withRange(one.callEffect, 100, 0),
    ]);
  return section(
    'The effect, by group',
    `Extra engaged ${unit}s per 100 calls, for the people listed in each group. Among so many groups, some will look high or low by chance. Only those marked "differs" stand out in the next ${unit} once that is allowed for.`,
    table(
      [
        '',
        'Calls',
        `Next ${unit}`,
        stripScale(axis),
        ...longer.map(({ horizon }) => `Over ${horizon} ${unit}s`),
        `Average person, next ${unit}`,
      ],
      next.breakdowns.map((breakdown, k) => ({
        heading:
          breakdown.by === BY_STATE ? `In the ${unit} before the call` : featureName(breakdown.by),
        rows: rowsOf(breakdown, k),
      })),
    ),
  );
}

export function effectSections(audit: Audit): Content {
  const title = 'The effect of a call';
  if (audit.obstacle) return section(title, `It is not given. ${audit.obstacle}`);
  const doubt =
    audit.overlap.estimated > 0
      ? ' The chance of a call had to be estimated, so these figures are weaker than those of a trial.'
      : '';
  const lead = `People who were listed are compared with like people who were not. Brackets and bars give 95% intervals. A hollow dot means that the effect could be 0.${doubt}`;
  return [section(title, lead, overall(audit), notes(audit)), byGroup(audit)];
}
