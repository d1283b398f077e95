import type { ReactNode } from 'react';
import { Lines } from '../desk/table';
import { seriesColour } from './theme';
import type { Format } from './theme';

/** Room at each end, as a percentage of the width. */
const INSET = 3;

export interface Interval {
  readonly estimate: number;
  readonly low: number;
  readonly high: number;
  /** It could be chance even if it misses zero, as when several were compared. */
  readonly inDoubt?: boolean;
}

export interface IntervalRow {
  readonly label: string;
  readonly under?: string;
  /** Or why there is none. */
  readonly value: Interval | string;
}

export function intervalText({ low, high }: Interval, format: Format): string {
  return `${format(low)} to ${format(high)}`;
}

function colourOf({ low, high, inDoubt }: Interval): string {
  if (inDoubt || (low <= 0 && high >= 0)) return 'var(--series-5)';
  return low > 0 ? seriesColour(0) : 'var(--bad)';
}

function Whisker({ value, place }: { value: Interval; place: Format }): ReactNode {
  const colour = colourOf(value);
  return (
    <>
      <line
        x1={place(value.low)}
        x2={place(value.high)}
        y1="50%"
        y2="50%"
        stroke={colour}
        strokeWidth="8"
        strokeLinecap="round"
        opacity="0.3"
      />
      <circle cx={place(value.estimate)} cy="50%" r="5.5" fill={colour} />
    </>
  );
}

/** Estimates on one scale. It is a list, so that labels wrap and each figure can be read aloud. */
export function IntervalChart({
  rows,
  format,
}: {
  rows: readonly IntervalRow[];
  format: Format;
}): ReactNode {
  const ends = rows.flatMap(({ value }) =>
    typeof value === 'string' ? [] : [value.low, value.high],
  );
  const least = Math.min(0, ...ends);
  const span = Math.max(0, ...ends) - least || 1;
  const place: Format = (value) => `${INSET + ((100 - 2 * INSET) * (value - least)) / span}%`;
  return (
    <div className="stack tight">
      <ul className="bars bare-list">
        {rows.map(({ label, under, value }) => (
          <li key={label}>
            <span className="bar-label">
              <Lines main={label} under={under} />
            </span>
            <svg aria-hidden>
              <line x1={place(0)} x2={place(0)} y2="100%" stroke="var(--line-strong)" />
              {typeof value !== 'string' && <Whisker value={value} place={place} />}
            </svg>
            <span className="bar-value small muted">
              {typeof value === 'string' ? (
                value
              ) : (
                <>
                  <strong>{format(value.estimate)}</strong> ({intervalText(value, format)})
                </>
              )}
            </span>
          </li>
        ))}
      </ul>
      <p className="small muted">
        The upright line is zero, and bands are 95% intervals. A grey result could be chance.
      </p>
    </div>
  );
}
