import type { ReactNode } from 'react';
import { formatPercent } from '../i18n/format';
import { seriesColour } from './theme';

interface Props {
  readonly rows: readonly { label: string; share: number }[];
  /** Which series' colour it takes. */
  readonly position?: number;
}

export function ShareChart({ rows, position = 0 }: Props): ReactNode {
  const largest = Math.max(...rows.map(({ share }) => share)) || 1;
  return (
    <ul className="bars bare-list">
      {rows.map(({ label, share }) => (
        <li key={label}>
          <bdi className="bar-label">{label}</bdi>
          <svg aria-hidden>
            <rect
              y="30%"
              height="40%"
              rx="3"
              width={`${(100 * share) / largest}%`}
              fill={seriesColour(position)}
            />
          </svg>
          <span className="bar-value small muted">{formatPercent(share)}</span>
        </li>
      ))}
    </ul>
  );
}
