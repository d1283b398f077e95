import { Tabs } from '@base-ui/react/tabs';
import { useMutation } from '@tanstack/react-query';
import { FileUp } from 'lucide-react';
import { useState } from 'react';
import type { DragEvent, ReactNode } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import { api, bodyOf } from '../api/client';
import type { Import } from '../api/types';
import { useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { explain } from '../ui/explain';
import { CheckField } from '../ui/fields';
import { Notice } from '../ui/notice';
import { ProgressBar } from '../ui/progress-bar';
import { Empty } from '../ui/states';
import { keysOf } from '../ui/values';
import { importPath, KINDS } from './imports';
import { SampleFile } from './sample-file';

async function upload(
  programId: string,
  kind: Import['kind'],
  file: File,
  whole: boolean,
): Promise<string> {
  const form = new FormData();
  form.set('file', file);
  const request = api.POST('/api/v1/programs/{id}/imports', {
    params: { path: { id: programId }, query: { kind, preview: true, whole } },
    body: { file: file.name },
    bodySerializer: () => form,
  });
  return (await bodyOf(request)).importId;
}

function DropZone({ onFile }: { onFile: (file: File) => void }): ReactNode {
  const [isOver, setOver] = useState(false);
  const take = (files: FileList | null): void => {
    const file = files?.item(0);
    if (file) onFile(file);
  };
  const onDrag = (event: DragEvent): void => {
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') take(event.dataTransfer.files);
  };
  return (
    <label
      className="drop-zone"
      data-over={isOver}
      onDragOver={onDrag}
      onDragLeave={onDrag}
      onDrop={onDrag}
    >
      <input type="file" className="unseen" onChange={({ target }) => take(target.files)} />
      <Empty icon={FileUp} title="Drop a file here, or choose one">
        Excel or CSV, as your system exports it.
      </Empty>
    </label>
  );
}

function Upload({ kind }: { kind: Import['kind'] }): ReactNode {
  const { id } = useProgram();
  const [, navigate] = useLocation();
  const [whole, setWhole] = useState(false);
  const {
    mutate,
    isPending,
    error,
    variables: file,
  } = useMutation({ mutationFn: (chosen: File) => upload(id, kind, chosen, whole) });
  const send = (chosen: File): void =>
    mutate(chosen, { onSuccess: (importId) => navigate(importPath(importId)) });
  return (
    <div className="stack">
      <div className="row spread">
        <p className="muted">{KINDS[kind].about}</p>
        {(kind === 'beneficiaries' || kind === 'history') && <SampleFile kind={kind} />}
      </div>
      {kind === 'beneficiaries' && (
        <CheckField
          name="whole"
          label="This file has everyone who is in the program"
          hint="Anyone missing from it is suspended until they reappear. You see how many first."
          checked={whole}
          onChange={({ target }) => setWhole(target.checked)}
        />
      )}
      {error && <Notice tone="bad">{explain(error)}</Notice>}
      {isPending ? (
        <div className="stack tight" role="status">
          <p>
            Sending <bdi>{file.name}</bdi>. Keep this page open.
          </p>
          <ProgressBar label="Sending" share={null} />
        </div>
      ) : (
        <DropZone onFile={send} />
      )}
    </div>
  );
}

export function UploadCard(): ReactNode {
  const kinds = keysOf(KINDS);
  const asked = useSearchParams()[0].get('kind');
  return (
    <Card>
      <Tabs.Root className="stack" defaultValue={kinds.find((kind) => kind === asked) ?? kinds[0]}>
        <Tabs.List className="segments kinds" aria-label="What the file holds" activateOnFocus>
          {kinds.map((kind) => (
            <Tabs.Tab key={kind} value={kind} className="segment">
              {KINDS[kind].title}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        {kinds.map((kind) => (
          <Tabs.Panel key={kind} value={kind} tabIndex={-1}>
            <Upload kind={kind} />
          </Tabs.Panel>
        ))}
      </Tabs.Root>
    </Card>
  );
}
