import { CircleCheck, CircleHelp, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

const ICONS = { good: CircleCheck, warning: CircleHelp, bad: TriangleAlert };

interface Props {
  readonly tone: keyof typeof ICONS;
  readonly title: string;
  readonly sentences: readonly string[];
  readonly children?: ReactNode;
}

/** What the charts under it come to, in plain words. */
export function Verdict({ tone, title, sentences, children }: Props): ReactNode {
  const Icon = ICONS[tone];
  return (
    <section className={`verdict tone-${tone}`}>
      <Icon />
      <div className="stack tight">
        <h2>{title}</h2>
        {sentences.map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
        {children}
      </div>
    </section>
  );
}
