import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Button } from './button';
import type { ButtonProps } from './button';
import { explain } from './explain';
import { toast } from './toasts';

interface Props extends ButtonProps {
  readonly action: () => Promise<unknown>;
  /** Said once the action has succeeded. */
  readonly done?: string;
}

export function ActionButton({ action, done, ...button }: Props): ReactNode {
  const { mutate, isPending } = useMutation({
    mutationFn: action,
    onSuccess: () => done && toast(done),
    onError: (error) => toast(explain(error), { failed: true }),
  });
  return <Button {...button} busy={isPending} onClick={() => mutate()} />;
}
