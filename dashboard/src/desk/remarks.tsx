import type { ReactNode } from 'react';
import { Notice } from '../ui/notice';
import type { Tone } from '../ui/notice';

/** The service's warnings or notes, if it has any. */
export function Remarks({ tone, remarks }: { tone: Tone; remarks: readonly string[] }): ReactNode {
  if (remarks.length === 0) return null;
  const items = [...new Set(remarks)].map((remark) => <li key={remark}>{remark}</li>);
  return <Notice tone={tone}>{items.length === 1 ? remarks[0] : <ul>{items}</ul>}</Notice>;
}
