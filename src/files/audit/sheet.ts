import type { Audit } from '../../engine/workflows/audit.js';
import type { Sheet, Value } from '../export.js';

/** The members that say whom or when a figure is for, by the column that each fills. */
const LABELS: Readonly<Partial<Record<string, string>>> = {
  horizon: 'horizon',
  trialArm: 'trial_arm',
  by: 'by',
  feature: 'by',
  group: 'group',
  level: 'group',
  name: 'group',
  period: 'period',
};
const PLACE = ['section', 'horizon', 'trial_arm', 'by', 'group', 'period'];
const INTERVAL = ['estimate', 'standardError', 'low', 'high'];

type Place = Readonly<Record<string, Value>>;
type Members = Readonly<Record<string, unknown>>;

function rowAt(place: Place, path: readonly string[], values: readonly unknown[]): Value[] {
  const [section, ...rest] = path;
  const labels = PLACE.slice(1).map((column) => place[column]);
  return [
    section,
    ...labels,
    rest.join('.') || section,
    ...INTERVAL.map((_, k) => values[k] as Value),
  ];
}

function* rowsOf(node: unknown, place: Place, path: readonly string[]): Generator<Value[]> {
  if (Array.isArray(node)) {
    for (const item of node) yield* rowsOf(item, place, path);
  } else if (typeof node !== 'object' || node === null) {
    yield rowAt(place, path, [node]);
  } else if ('estimate' in node) {
    yield rowAt(
      place,
      path,
      INTERVAL.map((part) => (node as Members)[part]),
    );
  } else {
    const members = Object.entries(node as Members);
    const own: Record<string, Value> = { ...place };
    for (const [name, value] of members) if (LABELS[name]) own[LABELS[name]] = value as Value;
    for (const [name, value] of members)
      if (!LABELS[name]) yield* rowsOf(value, own, [...path, name]);
  }
}

/** The balance table lists its figures by position. Here each needs its arm beside it. */
function withArmsNamed(audit: Audit): object {
  if (!audit.trialDesign) return audit;
  const { arms, rows } = audit.trialDesign.balance;
  const balance = rows.map(({ values, ...row }) => ({
    ...row,
    arms: values.map((value, k) => ({ trialArm: arms[k], value })),
  }));
  return { ...audit, trialDesign: { ...audit.trialDesign, balance } };
}

/** Every figure of the JSON, one to a row, under its name there. */
export function auditSheet(audit: Audit): Sheet {
  return {
    columns: [...PLACE, 'figure', 'value', 'standard_error', 'low', 'high'],
    rows: [...rowsOf(withArmsNamed(audit), {}, [])],
  };
}
