import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Import } from '../api/types';
import { Remarks } from '../desk/remarks';
import { counted } from '../desk/words';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { CheckField, LinesField } from '../ui/fields';
import type { Values } from '../ui/values';

function Reason(): ReactNode {
  return (
    <LinesField
      name="reason"
      label="Reason"
      hint="It is kept on their timelines, with your name."
    />
  );
}

/** An import that has been undone still offers to undo its stops. */
export function Undo({ upload: { id, status } }: { upload: Import }): ReactNode {
  const { data: preview } = useApi('get', '/api/v1/imports/{id}/revert', byId(id));
  const [withStops, setWithStops] = useState(false);
  if (!preview) return null;
  if (preview.objection) return <span className="muted">{preview.objection}</span>;
  const people = counted(preview.stopped, 'person', 'people');
  const undo = (values: Values): Promise<unknown> => {
    const reason = values.optionalText('reason');
    if (reason === undefined) return api.POST('/api/v1/imports/{id}/revert', byId(id));
    return api.POST('/api/v1/imports/{id}/undo-stops', { ...byId(id), body: { reason } });
  };
  if (status === 'reverted') {
    return (
      preview.stopped > 0 && (
        <FormDialog
          trigger={<Button>Undo its stops</Button>}
          title={`Undo the stops of ${people}?`}
          about="Anyone who has also stopped by a call or by another file stays stopped."
          submit="Undo stops"
          danger
          onSubmit={undo}
        >
          <Reason />
        </FormDialog>
      )
    );
  }
  return (
    <FormDialog
      trigger={<Button>Undo this import</Button>}
      title="Undo this import?"
      about={`What it added or changed goes back to how it was${preview.restoresMapping ? ', and so does the way that columns are read' : ''}.`}
      submit="Undo import"
      danger
      onSubmit={undo}
    >
      <Remarks tone="warning" remarks={preview.notRestored} />
      {preview.stopped > 0 && (
        <CheckField
          name="withStops"
          label={`Undo its stops too: ${people}`}
          hint="Anyone who has also stopped by a call or by another file stays stopped."
          checked={withStops}
          onChange={({ target }) => setWithStops(target.checked)}
        />
      )}
      {withStops && <Reason />}
    </FormDialog>
  );
}
