import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import { ApiError } from '../api/errors';
import { download } from '../desk/download-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import type { Values } from '../ui/values';

const SHORTEST_PASSPHRASE = 12;
const BAD_REQUEST = 400;

async function downloadEncrypted(name: string, values: Values): Promise<void> {
  const passphrase = values.raw('passphrase');
  if (passphrase !== values.raw('again')) {
    const errors = [{ field: 'again', message: 'The two passphrases differ.' }];
    throw new ApiError(BAD_REQUEST, { errors });
  }
  const options = { params: { path: { name } }, body: { passphrase }, parseAs: 'blob' } as const;
  await download(() => api.POST('/api/v1/backups/{name}/encrypted', options), `${name}.age`);
}

export function DownloadBackup({ name }: { name: string }): ReactNode {
  const secret = { type: 'password', autoComplete: 'new-password' };
  return (
    <FormDialog
      trigger={
        <Button look="quiet" icon={Download}>
          Download
        </Button>
      }
      title="Download this backup"
      about="It is encrypted with a passphrase that you choose. Callplan does not keep the passphrase, and nobody can restore this copy without it."
      submit="Encrypt and download"
      onSubmit={(values) => downloadEncrypted(name, values)}
    >
      <TextField
        name="passphrase"
        label="Passphrase"
        hint={`At least ${SHORTEST_PASSPHRASE} characters. Five unrelated words are better.`}
        minLength={SHORTEST_PASSPHRASE}
        {...secret}
      />
      <TextField name="again" label="The same again" {...secret} />
    </FormDialog>
  );
}
