import { Progress } from '@base-ui/react/progress';
import type { ReactNode } from 'react';

interface Props {
  readonly label: string;
  /** From 0 to 1; null while it is unknown. */
  readonly share: number | null;
}

export function ProgressBar({ label, share }: Props): ReactNode {
  return (
    <Progress.Root value={share} max={1} aria-label={label} className="progress">
      <Progress.Indicator className="progress-done" />
    </Progress.Root>
  );
}
