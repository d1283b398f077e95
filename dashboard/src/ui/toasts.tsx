import { Toast } from '@base-ui/react/toast';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';

const SHOWN_MS = 4000;
const WARNING_SHOWN_MS = 12_000;

const manager = Toast.createToastManager();

interface Options {
  readonly failed?: boolean;
  readonly timeout?: number;
  readonly action?: { readonly label: string; readonly run: () => void };
}

export function toast(title: string, { failed, timeout, action }: Options = {}): string {
  const id = manager.add({
    title,
    type: failed ? 'failed' : 'done',
    timeout: timeout ?? (failed ? WARNING_SHOWN_MS : SHOWN_MS),
    actionProps: action && {
      children: action.label,
      onClick: () => {
        action.run();
        manager.close(id);
      },
    },
  });
  return id;
}

/** Something was done, but not all that the user may expect. It stays long enough to be read. */
export function warn(title: string): void {
  toast(title, { timeout: WARNING_SHOWN_MS });
}

export function closeToast(id: string): void {
  manager.close(id);
}

function ToastList(): ReactNode {
  const { t } = useTranslation();
  return Toast.useToastManager().toasts.map((item) => (
    <Toast.Root key={item.id} toast={item} className="toast">
      <Toast.Title render={<p />} />
      <Toast.Action className="button quiet toast-action" />
      <Toast.Close
        className="button quiet icon-only"
        aria-label={t('common.close')}
        aria-hidden={false}
      >
        <X />
      </Toast.Close>
    </Toast.Root>
  ));
}

export function Toasts(): ReactNode {
  const { t } = useTranslation();
  return (
    <Toast.Provider toastManager={manager} limit={1}>
      <Toast.Portal>
        <Toast.Viewport className="toasts" aria-label={t('common.notices')}>
          <ToastList />
        </Toast.Viewport>
      </Toast.Portal>
    </Toast.Provider>
  );
}
