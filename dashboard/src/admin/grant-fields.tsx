import type { ReactNode } from 'react';
import type { Me } from '../api/types';
import { Lines } from '../desk/table';
import { useProgramNames, usePrograms } from '../programs/programs';
import { ChecksField, LinesField } from '../ui/fields';
import type { Values } from '../ui/values';

/** What a user or a key may reach. */
export type Grant = Pick<Me, 'programIds' | 'sites'>;

export function GrantFields({ initial }: { initial?: Grant }): ReactNode {
  const { data: programs = [] } = usePrograms();
  const only = programs.length === 1 ? [programs[0].id] : [];
  return (
    <>
      <ChecksField
        name="programIds"
        label="Programs"
        choices={programs.map(({ id, name }) => [id, name])}
        initial={initial?.programIds ?? only}
      />
      <LinesField
        name="sites"
        label="Only these sites"
        hint="One on each line. Leave it empty for every site."
        optional
        rows={2}
        initial={initial?.sites.join('\n')}
      />
    </>
  );
}

export function readGrant(values: Values): Grant {
  return { programIds: values.all('programIds'), sites: values.lines('sites') };
}

export function GrantSummary({ programIds, sites }: Grant): ReactNode {
  const programName = useProgramNames();
  return <Lines main={programIds.map(programName).join(', ') || 'None'} under={sites.join(', ')} />;
}
