import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';

interface Props {
  readonly title: string;
  readonly secret: string;
  readonly onClose: () => void;
}

export function SecretDialog({ title, secret, onClose }: Props): ReactNode {
  return (
    <Dialog title={title} about="Copy it now. It will not be shown again." onClose={onClose}>
      {(close) => (
        <div className="stack">
          <code className="secret">{secret}</code>
          <div className="form-actions">
            {isSecureContext && (
              <ActionButton
                look="primary"
                icon={Copy}
                done="Copied"
                action={() => navigator.clipboard.writeText(secret)}
              >
                Copy
              </ActionButton>
            )}
            <Button onClick={close}>Done</Button>
          </div>
        </div>
      )}
    </Dialog>
  );
}
