import { changeLanguage } from 'i18next';
import { Compass, FolderKanban } from 'lucide-react';
import { Suspense, useEffect, useLayoutEffect } from 'react';
import type { ReactNode } from 'react';
import { Link, Redirect, Route, Switch, useRoute } from 'wouter';
import { PausedBanner } from '../admin/restores';
import type { Me, Program } from '../api/types';
import { ENGLISH, preferredLanguage } from '../i18n/i18n';
import { FirstProgram } from '../programs/new-program';
import { programPath, usePrograms } from '../programs/programs';
import '../styles/desk.css';
import { Empty, Loaded, Loading } from '../ui/states';
import { MeContext, ProgramContext, useMe } from './context';
import { Page } from './page';
import { ADMIN_SECTIONS, opensTo, PROGRAM_SECTIONS } from './sections';
import type { Section } from './sections';
import { Sidebar } from './sidebar';

const LAST_PROGRAM_KEY = 'callplan.program';

function NotFound(): ReactNode {
  return (
    <Page title="Page not found">
      <Empty
        icon={Compass}
        title="There is no such page for your role"
        action={<Link to="~/">Go to the start</Link>}
      />
    </Page>
  );
}

function Sections({ sections }: { sections: readonly Section[] }): ReactNode {
  const me = useMe();
  const open = sections.filter((section) => opensTo(me, section));
  return (
    <Switch>
      {open.map(({ path, pages: Pages }) => (
        <Route key={path} path={`${path}/*?`}>
          <Suspense key={path} fallback={<Loading />}>
            <Pages />
          </Suspense>
        </Route>
      ))}
      <Route path="/">
        {open.length > 0 ? <Redirect to={open[0].path} replace /> : <NotFound />}
      </Route>
      <Route component={NotFound} />
    </Switch>
  );
}

function NoProgram(): ReactNode {
  if (useMe().role === 'admin') return <FirstProgram />;
  return (
    <Page title="Welcome to Callplan">
      <Empty icon={FolderKanban} title="You are not in a program yet">
        Ask your admin to add you to one.
      </Empty>
    </Page>
  );
}

function Desk({ programs }: { programs: readonly Program[] }): ReactNode {
  const isAdmin = useMe().role === 'admin';
  const [, opened] = useRoute('/programs/:id/*?');
  const wanted = opened?.id ?? localStorage.getItem(LAST_PROGRAM_KEY);
  const program = programs.find(({ id }) => id === wanted) ?? programs.at(0);
  useEffect(() => {
    if (program) localStorage.setItem(LAST_PROGRAM_KEY, program.id);
  }, [program]);

  return (
    <div className="desk">
      <Sidebar programs={programs} program={program} />
      <main id="main" tabIndex={-1}>
        {isAdmin && <PausedBanner />}
        <Switch>
          <Route path="/">
            {program ? <Redirect to={programPath(program)} replace /> : <NoProgram />}
          </Route>
          {program && (
            <Route path={programPath(program)} nest>
              <ProgramContext key={program.id} value={program}>
                <Sections sections={PROGRAM_SECTIONS} />
              </ProgramContext>
            </Route>
          )}
          <Route>
            <Sections sections={ADMIN_SECTIONS} />
          </Route>
        </Switch>
      </main>
    </div>
  );
}

/** Every role's pages but the caller's. They are in English, as the service's own messages are. */
export default function DeskApp({ me }: { me: Me }): ReactNode {
  useLayoutEffect(() => {
    void changeLanguage(ENGLISH);
    return () => void changeLanguage(preferredLanguage());
  }, []);
  return (
    <MeContext value={me}>
      <Loaded query={usePrograms()}>{(programs) => <Desk programs={programs} />}</Loaded>
    </MeContext>
  );
}
