import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActionButton } from '../ui/action-button';
import type { ButtonProps } from '../ui/button';

const KEPT_MS = 60_000;

type FileRequest = () => Promise<{ data?: Blob; response: Response }>;

export async function download(request: FileRequest, fallbackName: string): Promise<void> {
  const { data = new Blob(), response } = await request();
  const disposition = response.headers.get('Content-Disposition') ?? '';
  const link = document.createElement('a');
  link.download = /filename="(.+?)"/.exec(disposition)?.[1] ?? fallbackName;
  link.href = URL.createObjectURL(data);
  link.click();
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
  }, KEPT_MS);
}

interface Props extends ButtonProps {
  readonly request: FileRequest;
  /** Used if the service does not name the file. */
  readonly fileName?: string;
}

/** Unlike a link, it shows that it is working, and says why if the service refuses. */
export function DownloadButton({ request, fileName = 'callplan', ...button }: Props): ReactNode {
  return <ActionButton icon={Download} {...button} action={() => download(request, fileName)} />;
}
