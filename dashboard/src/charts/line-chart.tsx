import type { ReactNode } from 'react';
import {
  Area,
  CartesianGrid,
  ComposedChart,
  Line,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import type { Interval } from './interval-chart';
import { Legend } from './legend';
import {
  AXIS,
  axisTitle,
  GRID,
  MARGIN,
  seriesColour,
  seriesDashes,
  significant,
  TOOLTIP,
  VALUE_AXIS,
} from './theme';
import type { Format } from './theme';

const MOST_DOTS = 16;

export interface Point {
  readonly x: number;
  readonly y: number | null;
  readonly interval?: readonly [low: number, high: number];
}

export function pointAt(x: number, { estimate, low, high }: Interval): Point {
  return { x, y: estimate, interval: [low, high] };
}

export interface Series {
  readonly name: string;
  readonly points: readonly Point[];
}

interface Props {
  readonly label: string;
  readonly series: readonly Series[];
  readonly xTitle: string;
  /** For points whose x is a position in this list. */
  readonly xLabels?: readonly string[];
  readonly formatX?: Format;
  readonly formatY?: Format;
  /** A grey line to judge by: no difference, or a perfect forecast of a chance. */
  readonly guide?: 'zero' | 'diagonal';
}

const GUIDE = { stroke: 'var(--line-strong)', ifOverflow: 'extendDomain' } as const;
const DIAGONAL = [
  { x: 0, y: 0 },
  { x: 1, y: 1 },
] as const;

export function LineChart(props: Props): ReactNode {
  const { label, series, xTitle, xLabels, formatY = significant, guide } = props;
  const formatX: Format = props.formatX ?? ((x) => xLabels?.[x] ?? significant(x));
  const square = guide === 'diagonal';
  const formatValue = (value: unknown): string =>
    [value]
      .flat()
      .map((end) => formatY(Number(end)))
      .join(' to ');
  return (
    <div className="stack tight">
      <Legend names={series.map(({ name }) => name)} />
      <ComposedChart responsive className="chart" margin={MARGIN} aria-label={label}>
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          type="number"
          dataKey="x"
          domain={square ? [0, 1] : ['dataMin', 'dataMax']}
          ticks={xLabels && [...xLabels.keys()]}
          minTickGap={16}
          allowDecimals={square}
          allowDuplicatedCategory={false}
          tickFormatter={(x: number) => formatX(x)}
          label={axisTitle(xTitle)}
        />
        <YAxis
          {...VALUE_AXIS}
          domain={square ? [0, 1] : ['auto', 'auto']}
          tickFormatter={(y: number) => formatY(y)}
        />
        <Tooltip
          {...TOOLTIP}
          labelFormatter={(x) => `${xTitle}: ${formatX(Number(x))}`}
          formatter={formatValue}
        />
        {guide === 'zero' && <ReferenceLine {...GUIDE} y={0} />}
        {square && <ReferenceLine {...GUIDE} segment={DIAGONAL} />}
        {series.map(
          ({ name, points }, position) =>
            points.some(({ interval }) => interval) && (
              <Area
                key={name}
                name={`${name}, 95% interval`}
                data={[...points]}
                dataKey="interval"
                stroke="none"
                fill={seriesColour(position)}
                fillOpacity={0.14}
                activeDot={false}
                isAnimationActive={false}
              />
            ),
        )}
        {series.map(({ name, points }, position) => (
          <Line
            key={name}
            name={name}
            data={[...points]}
            dataKey="y"
            stroke={seriesColour(position)}
            strokeDasharray={seriesDashes(position)}
            strokeWidth={2}
            dot={
              points.length <= MOST_DOTS && {
                fill: seriesColour(position),
                r: 2,
                strokeDasharray: 'none',
              }
            }
            isAnimationActive={false}
          />
        ))}
      </ComposedChart>
    </div>
  );
}
