import { Button as BaseButton } from '@base-ui/react/button';
import { LoaderCircle } from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';

export interface ButtonProps extends Omit<ComponentProps<'button'>, 'className'> {
  readonly look?: 'primary' | 'plain' | 'quiet' | 'danger';
  readonly icon?: LucideIcon;
  readonly busy?: boolean;
}

export function Button(props: ButtonProps): ReactNode {
  const { look = 'plain', icon: Icon, busy = false, disabled, children, ...rest } = props;
  return (
    <BaseButton
      type="button"
      {...rest}
      className={`button ${look}${children ? '' : ' icon-only'}`}
      disabled={busy || disabled}
      focusableWhenDisabled={busy}
    >
      {busy ? <LoaderCircle className="spinning" /> : Icon && <Icon />}
      {children}
    </BaseButton>
  );
}
