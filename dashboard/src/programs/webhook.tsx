import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, bodyOf, byId, useApi } from '../api/client';
import { useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { SecretDialog } from '../desk/secret-dialog';
import { TextField } from '../ui/fields';
import { Form } from '../ui/form';
import { Loaded } from '../ui/states';
import type { Values } from '../ui/values';

const ROUTE = '/api/v1/programs/{id}/webhook';

export function Webhook(): ReactNode {
  const program = byId(useProgram().id);
  const [secret, setSecret] = useState<string | null>(null);
  const save = async (values: Values): Promise<void> => {
    const body = { url: values.optionalText('url') ?? null };
    setSecret((await bodyOf(api.PUT(ROUTE, { ...program, body }))).secret);
  };
  return (
    <Card
      title="Send alerts to another system"
      about="Each alert is posted to this webhook, with no names or phones."
    >
      <Loaded query={useApi('get', ROUTE, program)}>
        {({ url }) => (
          <Form submit="Save webhook" done="Webhook saved" onSubmit={save}>
            <TextField key={url} name="url" label="Address" type="url" optional initial={url} />
          </Form>
        )}
      </Loaded>
      {secret && (
        <SecretDialog
          title="The secret that signs each alert"
          secret={secret}
          onClose={() => setSecret(null)}
        />
      )}
    </Card>
  );
}
