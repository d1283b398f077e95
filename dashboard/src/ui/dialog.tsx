import { Dialog as BaseDialog } from '@base-ui/react/dialog';
import { X } from 'lucide-react';
import { useRef, useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { useBackButton } from './back-button';
import { Button } from './button';
import { Form } from './form';
import type { FormProps } from './form';

interface Props {
  /** The button that opens it. Without one it is open from the start, and focuses no field. */
  readonly trigger?: ReactElement;
  readonly title: ReactNode;
  readonly about?: ReactNode;
  readonly onClose?: () => void;
  /** For a sheet on a phone, where Back is the usual way out. */
  readonly closesOnBack?: boolean;
  readonly children: (close: () => void) => ReactNode;
}

/** Finds the element again, or its surroundings if what the dialog saved has taken it away. */
function openerOf(element: Element | null): () => HTMLElement | null {
  const around = element?.closest<HTMLElement>('[role=tabpanel], main') ?? null;
  return () => (element instanceof HTMLElement && element.isConnected ? element : around);
}

/** A dialog at a desk, and a sheet from the bottom edge on a phone. */
export function Dialog({
  trigger,
  title,
  about,
  onClose,
  closesOnBack = false,
  children,
}: Props): ReactNode {
  const { t } = useTranslation();
  const [open, setOpen] = useState(!trigger);
  const [opener] = useState(() => openerOf(document.activeElement));
  const popup = useRef<HTMLDivElement>(null);
  const change = (opened: boolean): void => {
    setOpen(opened);
    if (!opened) onClose?.();
  };
  useBackButton(closesOnBack && open, () => change(false));
  return (
    // A stray tap outside must not throw away what was typed.
    <BaseDialog.Root open={open} onOpenChange={change} disablePointerDismissal>
      {trigger && <BaseDialog.Trigger render={trigger} />}
      <BaseDialog.Portal>
        <BaseDialog.Backdrop className="backdrop" forceRender />
        <BaseDialog.Popup
          className="dialog"
          ref={popup}
          initialFocus={trigger ? true : popup}
          finalFocus={trigger ? true : opener}
        >
          <div className="dialog-head">
            <BaseDialog.Title>{title}</BaseDialog.Title>
            {about && <BaseDialog.Description className="muted">{about}</BaseDialog.Description>}
          </div>
          {children(() => change(false))}
          <div className="dialog-close">
            <BaseDialog.Close
              render={<Button look="quiet" icon={X} aria-label={t('common.close')} />}
            />
          </div>
        </BaseDialog.Popup>
      </BaseDialog.Portal>
    </BaseDialog.Root>
  );
}

type FormDialogProps = Omit<Props, 'children'> & Omit<FormProps, 'otherActions'>;

/** With no fields, it asks for a confirmation. */
export function FormDialog({
  trigger,
  title,
  about,
  onClose,
  closesOnBack,
  onSubmit,
  ...form
}: FormDialogProps): ReactNode {
  const { t } = useTranslation();
  return (
    <Dialog {...{ trigger, title, about, onClose, closesOnBack }}>
      {(close) => (
        <Form
          {...form}
          onSubmit={(values) => onSubmit(values).then(close)}
          otherActions={<Button onClick={close}>{t('common.cancel')}</Button>}
        />
      )}
    </Dialog>
  );
}
