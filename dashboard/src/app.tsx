import { Activity, lazy, Suspense } from 'react';
import type { ReactNode } from 'react';
import { CallerApp } from './caller/caller-app';
import { LoginPage } from './session/login-page';
import { useSession } from './session/session';
import type { Session } from './session/session';
import { Loaded, Loading } from './ui/states';

const DeskApp = lazy(() => import('./desk/desk-app'));

function appFor(session: Session): ReactNode {
  if (session === null) return <LoginPage />;
  const { me, expired } = session;
  if (me.role === 'caller') return <CallerApp key={me.id} me={me} />;
  return (
    <>
      {expired && <LoginPage email={me.email} />}
      <Activity mode={expired ? 'hidden' : 'visible'}>
        <Suspense fallback={<Loading />}>
          <DeskApp key={me.id} me={me} />
        </Suspense>
      </Activity>
    </>
  );
}

export function App(): ReactNode {
  return <Loaded query={useSession()}>{appFor}</Loaded>;
}
