import type { ReactNode } from 'react';
import type { Import } from '../api/types';
import { Badge } from '../ui/notice';
import type { Tone } from '../ui/notice';

export const KINDS: Record<Import['kind'], { title: string; about: string }> = {
  beneficiaries: {
    title: 'People',
    about: 'A row for each person: an id, a name, a phone, and whatever else you know.',
  },
  history: {
    title: 'History',
    about: 'A row for each person and week: whether they listened, and whether they were called.',
  },
  listening: {
    title: 'Message log',
    about:
      'Your telephone system’s log, with a row for each attempt to play a message; or a log of visits or doses.',
  },
  calls: {
    title: 'Call log',
    about: 'A row for each call that staff made without Callplan.',
  },
};

const STATUSES: Record<Import['status'], [string, Tone]> = {
  pending: ['Being read', 'neutral'],
  previewed: ['Waiting for you', 'warning'],
  failed: ['Not imported', 'bad'],
  cancelled: ['Cancelled', 'neutral'],
  applied: ['Imported', 'good'],
  repeated: ['Already imported', 'neutral'],
  reverted: ['Undone', 'neutral'],
};

export function ImportBadge({ status }: Import): ReactNode {
  const [label, tone] = STATUSES[status];
  return <Badge tone={tone}>{label}</Badge>;
}

export function importPath(id: string): string {
  return `/imports/${id}`;
}

/** A file has no name if a program sent it bare, or if it was named after someone since erased. */
export function titleOf({ fileName, batch }: Import): string {
  return fileName ?? (batch ? 'Sent by another system' : 'Unnamed file');
}
