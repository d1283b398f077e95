import { t } from 'i18next';
import { CloudAlert } from 'lucide-react';
import { Component } from 'react';
import type { ReactNode } from 'react';
import { Button } from './button';
import { Empty } from './states';

/** The service worker may hold a page from before an upgrade, whose other files are gone. */
async function reloadAfresh(): Promise<void> {
  if ('serviceWorker' in navigator) {
    const registration = await navigator.serviceWorker.getRegistration();
    await registration?.update().catch(console.error);
  }
  location.reload();
}

export class CrashBoundary extends Component<{ children: ReactNode }, { crashed: boolean }> {
  override state = { crashed: false };

  static getDerivedStateFromError(): { crashed: boolean } {
    return { crashed: true };
  }

  override render(): ReactNode {
    if (!this.state.crashed) return this.props.children;
    const reload = <Button onClick={() => void reloadAfresh()}>{t('common.reload')}</Button>;
    return (
      <div role="alert">
        <Empty icon={CloudAlert} title={t('errors.title')} action={reload}>
          {t('errors.crash')}
        </Empty>
      </div>
    );
  }
}
