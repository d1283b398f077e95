import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { api, byId } from '../api/client';
import type { CallList, Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { resultOf } from '../jobs/jobs';
import { PeriodField } from '../programs/period-field';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { CheckField } from '../ui/fields';
import { listPath } from './lists';

/** Has a list made, waits for it, and opens it. */
function useOrder(): (body: Schemas['NewCallList']) => Promise<void> {
  const program = byId(useProgram().id);
  const [, navigate] = useLocation();
  return async (body) => {
    const id = await resultOf(
      api.POST('/api/v1/programs/{id}/call-lists', { ...program, body }),
      'callListId',
    );
    navigate(listPath({ id }));
  };
}

export function MakeList({ look }: { look?: 'primary' }): ReactNode {
  const order = useOrder();
  const hint =
    useProgram().periods === 'integers'
      ? 'Leave it empty for the period after your latest data.'
      : 'Leave it empty for this week, or for next week once this week’s data are in.';
  return (
    <FormDialog
      trigger={
        <Button look={look} icon={Plus}>
          Make a list
        </Button>
      }
      title="Make a list"
      about="If the week already has a published list, that one opens."
      submit="Make list"
      onSubmit={(values) =>
        order({ period: values.optionalText('period'), draft: values.checked('draft') })
      }
    >
      <PeriodField optional hint={hint} />
      <CheckField
        name="draft"
        label="Keep it as a draft"
        hint="You can check it before callers see it."
        defaultChecked
      />
    </FormDialog>
  );
}

export function Publish({ list }: { list: CallList }): ReactNode {
  return (
    <ActionButton
      look="primary"
      done="Published"
      action={() => api.POST('/api/v1/call-lists/{id}/publish', byId(list.id))}
    >
      Publish
    </ActionButton>
  );
}

export function ReplaceList({ list }: { list: CallList }): ReactNode {
  const order = useOrder();
  const isDraft = list.status === 'draft';
  return (
    <FormDialog
      trigger={<Button>Draw again</Button>}
      title={isDraft ? 'Draw this draft again?' : 'Draw this list again?'}
      about={
        isDraft
          ? 'A new draft takes its place, and keeps those who were promised or added by hand.'
          : 'The new list is published at once in its place. Outcomes already recorded are kept, and printed copies will be out of date.'
      }
      submit="Draw again"
      danger={!isDraft}
      onSubmit={() => order({ period: list.period, draft: isDraft, replace: !isDraft })}
    />
  );
}

export function CancelList({ list }: { list: CallList }): ReactNode {
  const [, navigate] = useLocation();
  const isDraft = list.status === 'draft';
  const label = isDraft ? 'Discard draft' : 'Call off list';
  const cancel = async (): Promise<void> => {
    await api.POST('/api/v1/call-lists/{id}/cancel', byId(list.id));
    if (isDraft) navigate('/lists', { replace: true });
  };
  return (
    <FormDialog
      trigger={<Button>{label}</Button>}
      title={isDraft ? 'Discard this draft?' : 'Call off this list?'}
      about={
        isDraft
          ? 'You can make another at any time. Anyone added by hand waits for it, under People.'
          : 'It leaves callers’ phones when they next connect. Outcomes already recorded are kept.'
      }
      submit={label}
      danger
      onSubmit={cancel}
    />
  );
}
