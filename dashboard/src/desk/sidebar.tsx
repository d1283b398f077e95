import { Menu, X } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { AlertCount } from '../alerts/alert-count';
import type { Program } from '../api/types';
import { programPath } from '../programs/programs';
import { Brand } from '../ui/brand';
import { Button } from '../ui/button';
import { Account } from './account';
import { useMe } from './context';
import { Filter } from './filters';
import { ADMIN_SECTIONS, opensTo, PROGRAM_SECTIONS } from './sections';
import type { Section } from './sections';

function Links({
  sections,
  program,
}: {
  sections: readonly Section[];
  program?: Program;
}): ReactNode {
  const me = useMe();
  const [location] = useLocation();
  const open = sections.filter((section) => opensTo(me, section));
  return open.map(({ path, label, icon: Icon }) => {
    const to = program ? programPath(program) + path : path;
    return (
      <Link
        key={path}
        to={to}
        className="nav-link"
        aria-current={location.startsWith(to) && 'page'}
      >
        <Icon />
        {label}
        {program && path === '/alerts' && <AlertCount program={program} />}
      </Link>
    );
  });
}

interface Props {
  readonly programs: readonly Program[];
  readonly program?: Program;
}

function ProgramChoice({ programs, program }: Required<Props>): ReactNode {
  const [, navigate] = useLocation();
  if (programs.length === 1)
    return (
      <p className="nav-title">
        <bdi>{program.name}</bdi>
      </p>
    );
  const choices = programs.map((other) => [programPath(other), other.name] as const);
  return (
    <Filter
      label="Program"
      choices={choices}
      value={programPath(program)}
      onChange={(to = '/') => navigate(to)}
    />
  );
}

/** On a narrow screen it folds into a menu, which closes when a page is chosen. */
export function Sidebar({ programs, program }: Props): ReactNode {
  const [location] = useLocation();
  const [openedAt, setOpenedAt] = useState<string>();
  const open = openedAt === location;
  if (openedAt !== undefined && !open) setOpenedAt(undefined);
  return (
    <header className="sidebar">
      <a href="#main" className="skip button primary">
        Skip to the page
      </a>
      <div className="row spread">
        <Brand />
        <span className="menu-button">
          <Button
            look="quiet"
            icon={open ? X : Menu}
            aria-label="Menu"
            aria-expanded={open}
            onClick={() => setOpenedAt(open ? undefined : location)}
          />
        </span>
      </div>
      <nav aria-label="Main" data-open={open}>
        {program && <ProgramChoice programs={programs} program={program} />}
        {program && <Links sections={PROGRAM_SECTIONS} program={program} />}
        {useMe().role === 'admin' && <p className="nav-title">Administration</p>}
        <Links sections={ADMIN_SECTIONS} />
        <Account />
      </nav>
    </header>
  );
}
