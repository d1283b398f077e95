import { CircleUserRound, LogOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { ChangePassword } from '../session/password';
import { logOut } from '../session/session';
import { ActionButton } from '../ui/action-button';
import { Dialog } from '../ui/dialog';
import { useMe } from './context';
import { Facts } from './page';
import { Lines } from './table';
import { ROLES } from './words';

export function Account(): ReactNode {
  const me = useMe();
  const trigger = (
    <button type="button" className="nav-link account">
      <CircleUserRound />
      <span>
        <span className="unseen">Account: </span>
        <Lines main={me.name ?? me.email} under={ROLES[me.role]} />
      </span>
    </button>
  );
  return (
    <Dialog trigger={trigger} title="Your account">
      {() => (
        <div className="stack">
          <Facts
            facts={[
              ['Email', me.email],
              ['Role', ROLES[me.role]],
              ['Sites', me.sites.join(', ') || 'Every site'],
            ]}
          />
          <div className="form-actions">
            <ChangePassword />
            <ActionButton icon={LogOut} action={() => logOut(me)}>
              Log out
            </ActionButton>
          </div>
        </div>
      )}
    </Dialog>
  );
}
