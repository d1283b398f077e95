import type { Value } from '../../files/export.js';
import type { Plain } from '../platform/plain.js';
import type { EntryView } from './entries.dto.js';

type Columns = Readonly<Record<string, (entry: Plain<EntryView>) => Value>>;

/** It goes to callers, so it holds nothing that shows who was swapped in at random. */
const FOR_CALLING: Columns = {
  name: ({ name }) => name,
  phone: ({ phone }) => phone,
  site: ({ site }) => site,
  caller: ({ caller }) => caller,
  reason: ({ reason }) => reason,
  result: ({ outcome }) => outcome?.result,
  note: ({ outcome, promise }) => outcome?.note ?? promise?.note,
  promised_for: ({ promise }) => promise?.day,
};

const FOR_ANALYSIS: Columns = {
  state: ({ recentStates }) => recentStates.at(-1),
  index: ({ index }) => index,
  propensity: ({ propensity }) => propensity,
  site: ({ site }) => site,
  reason: ({ reason }) => reason,
  result: ({ outcome }) => outcome?.result,
};

export function entrySheet(
  entries: readonly Plain<EntryView>[],
  identities: boolean,
  severalActions: boolean,
): { columns: string[]; rows: Value[][] } {
  const columns: Columns = {
    rank: ({ rank }) => rank,
    id: ({ beneficiaryId }) => beneficiaryId,
    ...(severalActions && { action: ({ actionName }) => actionName ?? 'call' }),
    ...(identities ? FOR_CALLING : FOR_ANALYSIS),
  };
  const cells = Object.values(columns);
  return {
    columns: Object.keys(columns),
    rows: entries.map((entry) => cells.map((cell) => cell(entry))),
  };
}
