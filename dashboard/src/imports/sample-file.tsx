import type { ReactNode } from 'react';
import { api } from '../api/client';
import { useProgram } from '../desk/context';
import { DownloadButton } from '../desk/download-button';

export function SampleFile({ kind }: { kind: 'beneficiaries' | 'history' }): ReactNode {
  const params = { path: { id: useProgram().id }, query: { kind } };
  return (
    <DownloadButton
      look="quiet"
      request={() => api.GET('/api/v1/programs/{id}/sample-file', { params, parseAs: 'blob' })}
    >
      Sample file
    </DownloadButton>
  );
}
