import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

const ICONS = { neutral: Info, good: CircleCheck, warning: TriangleAlert, bad: CircleAlert };

export type Tone = keyof typeof ICONS;

interface Props {
  readonly tone?: Tone;
  readonly children: ReactNode;
}

export function Notice({
  tone = 'neutral',
  action,
  children,
}: Props & { action?: ReactNode }): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={`notice tone-${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      <Icon />
      <div className="notice-text">{children}</div>
      {action}
    </div>
  );
}

export function Badge({ tone = 'neutral', children }: Props): ReactNode {
  return <span className={`badge tone-${tone}`}>{children}</span>;
}
