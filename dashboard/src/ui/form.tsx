import { Form as BaseForm } from '@base-ui/react/form';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { ApiError } from '../api/errors';
import { Button } from './button';
import { explain } from './explain';
import { Notice } from './notice';
import { toast } from './toasts';
import { Values } from './values';

export interface FormProps {
  readonly onSubmit: (values: Values) => Promise<unknown>;
  readonly submit: string;
  readonly danger?: boolean;
  /** Said once it has been saved. */
  readonly done?: string;
  readonly otherActions?: ReactNode;
  readonly children?: ReactNode;
}

/** The service's complaints about fields that this form has. Most continue a sentence. */
function faultsIn(form: HTMLFormElement, error: Error): Record<string, string> {
  if (!(error instanceof ApiError)) return {};
  const faults = error.faults
    .filter(({ field }) => form.querySelector(`.field [name="${CSS.escape(field)}"]`))
    .map(({ field, message }) => [field, /^[a-z]/.test(message) ? `This ${message}.` : message]);
  return Object.fromEntries(faults) as Record<string, string>;
}

/** Its fields hold their own values, so a failed save keeps what was typed. */
export function Form({
  onSubmit,
  submit,
  danger,
  done,
  otherActions,
  children,
}: FormProps): ReactNode {
  const { t } = useTranslation();
  const [faults, setFaults] = useState<Record<string, string>>({});
  const { mutate, error, isPending } = useMutation({
    mutationFn: (form: HTMLFormElement) => onSubmit(new Values(form)),
    onSuccess: () => done && toast(done),
    onError: (failure, form) => {
      setFaults(faultsIn(form, failure));
    },
  });
  const hasFaults = Object.keys(faults).length > 0;
  return (
    <BaseForm
      className="stack"
      errors={faults}
      onSubmit={(event) => {
        event.preventDefault();
        // React passes events up through portals, from a dialog's form to the page's.
        event.stopPropagation();
        if (!isPending) mutate(event.currentTarget);
      }}
    >
      {children}
      {error && <Notice tone="bad">{hasFaults ? t('errors.fields') : explain(error)}</Notice>}
      <div className="form-actions">
        <Button type="submit" look={danger ? 'danger' : 'primary'} busy={isPending}>
          {submit}
        </Button>
        {otherActions}
      </div>
    </BaseForm>
  );
}
