import type { ReactNode } from 'react';
import { seriesColour, seriesDashes } from './theme';

export function Legend({ names }: { names: readonly string[] }): ReactNode {
  if (names.length < 2) return null;
  return (
    <ul className="legend bare-list row small">
      {names.map((name, position) => (
        <li key={name}>
          <svg width="22" height="4" aria-hidden>
            <line
              x2="22"
              y1="2"
              y2="2"
              strokeWidth="2.5"
              stroke={seriesColour(position)}
              strokeDasharray={seriesDashes(position)}
            />
          </svg>
          <bdi>{name}</bdi>
        </li>
      ))}
    </ul>
  );
}
