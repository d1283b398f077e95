import type { ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import { formatPercent } from '../i18n/format';
import {
  AXIS,
  axisTitle,
  GRID,
  MARGIN,
  seriesColour,
  significant,
  TOOLTIP,
  VALUE_AXIS,
} from './theme';

interface Props {
  readonly label: string;
  readonly xTitle: string;
  readonly bins: readonly { from: number; to: number; share: number }[];
  /** Which series' colour it takes. */
  readonly position?: number;
}

export function Histogram({ label, xTitle, bins, position = 0 }: Props): ReactNode {
  const bars = bins.map(({ from, to, share }) => ({ middle: (from + to) / 2, share }));
  return (
    <BarChart
      responsive
      className="chart"
      data={bars}
      margin={MARGIN}
      barCategoryGap={1}
      aria-label={label}
    >
      <CartesianGrid {...GRID} />
      <XAxis
        {...AXIS}
        dataKey="middle"
        tickFormatter={(middle: number) => significant(middle)}
        minTickGap={32}
        label={axisTitle(xTitle)}
      />
      <YAxis {...VALUE_AXIS} tickFormatter={(share: number) => formatPercent(share, 1)} />
      <Tooltip
        {...TOOLTIP}
        cursor={{ fill: 'var(--sunken)' }}
        labelFormatter={(x) => `${xTitle} near ${significant(Number(x))}`}
        formatter={(share) => formatPercent(Number(share), 1)}
      />
      <Bar
        name="Share"
        dataKey="share"
        fill={seriesColour(position)}
        radius={[3, 3, 0, 0]}
        isAnimationActive={false}
      />
    </BarChart>
  );
}
