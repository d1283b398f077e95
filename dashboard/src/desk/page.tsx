import { ChevronLeft } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';

interface SectionProps {
  readonly title: string;
  readonly about?: ReactNode;
  readonly actions?: ReactNode;
  readonly children?: ReactNode;
}

interface PageProps extends SectionProps {
  readonly back?: { readonly to: string; readonly label: string };
}

export function Page({ title, about, actions, back, children }: PageProps): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  // No page loads, so a screen reader and the Tab key must be brought to the new one.
  useEffect(() => {
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, []);
  return (
    <div className="page stack">
      <header className="heading">
        <div>
          {back && (
            <Link to={back.to} className="back">
              <ChevronLeft />
              {back.label}
            </Link>
          )}
          <h1 ref={heading} tabIndex={-1}>
            <bdi>{title}</bdi>
          </h1>
          {about && <p className="muted">{about}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Card({ title, about, actions, children }: Partial<SectionProps>): ReactNode {
  return (
    <section className="card stack">
      {title && (
        <header className="heading">
          <div>
            <h2>{title}</h2>
            {about && <p className="small muted">{about}</p>}
          </div>
          {actions && <div className="row">{actions}</div>}
        </header>
      )}
      {children}
    </section>
  );
}

export function Stat({
  label,
  value,
  under,
}: {
  label: string;
  value: ReactNode;
  under?: ReactNode;
}): ReactNode {
  return (
    <div className="stat">
      <dt>{label}</dt>
      <dd className="stat-value">{value}</dd>
      {under && <dd className="small muted">{under}</dd>}
    </div>
  );
}

export type Fact = readonly [name: string, value: ReactNode];

/** Those that have no value are left out. */
export function Facts({ facts }: { facts: readonly Fact[] }): ReactNode {
  const known = facts.filter(([, value]) => Boolean(value) || value === 0);
  return (
    <dl className="facts">
      {known.map(([name, value], position) => (
        <div key={position}>
          <dt>{name}</dt>
          <dd>
            <bdi>{value}</bdi>
          </dd>
        </div>
      ))}
    </dl>
  );
}
