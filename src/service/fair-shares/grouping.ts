import type { FairShares, Group } from '../../engine/selection/shares/shares.js';
import { levelOf } from '../../files/cells/text.js';
import { asNumber } from '../../files/features/builder.js';
import { featureValue } from '../../files/features/tally.js';
import type { ProgramCohort } from '../cohorts/load-cohort.js';
import type { Budget } from '../programs/settings.js';
import type { ShareRules } from './fair-shares.entity.js';
import { limitsUnder } from './rules.js';

/** A column's text for each person, and the one key of all the ways to write a value. */
interface Column {
  readonly texts: readonly (string | null)[];
  readonly keyOf: (text: string) => string;
}

function columnOf(data: ProgramCohort, name: string): Column | undefined {
  if (name === 'site') return { texts: data.sites, keyOf: levelOf };
  const feature = [...data.cohort.features, ...data.auditFeatures].find((one) => one.name === name);
  if (!feature) return undefined;
  if (feature.kind === 'category') {
    const texts = Array.from(feature.codes, (code) => (code < 0 ? null : feature.levels[code]));
    return { texts, keyOf: (text) => String(featureValue(text)) };
  }
  const texts = Array.from(feature.values, (value) => (Number.isNaN(value) ? null : String(value)));
  return { texts, keyOf: (text) => String(asNumber(featureValue(text))) };
}

/** The groups, by name, of the column that the rules divide by; undefined if nobody has it. */
export function groupsOf(
  data: ProgramCohort,
  rules: ShareRules,
  budget: Budget,
): Pick<FairShares, 'groups' | 'group'> | undefined {
  const column = columnOf(data, rules.groupBy);
  if (!column) return undefined;
  const { texts, keyOf } = column;
  const limitsOf = limitsUnder(rules, budget, keyOf);
  const groups: Group[] = [];
  const byKey = new Map<string | null, number>();
  const byText = new Map<string | null, number>();
  // The rules' own spelling comes first, and so names the group.
  for (const text of [...rules.groups.map(({ name }) => name), ...new Set(texts)]) {
    const key = text === null ? null : keyOf(text);
    if (!byKey.has(key)) {
      const limits = key === null ? { floor: 0, cap: Infinity } : limitsOf(key);
      byKey.set(key, groups.push({ name: text ?? `no ${rules.groupBy}`, ...limits }) - 1);
    }
    byText.set(text, byKey.get(key) ?? 0);
  }
  return { groups, group: new Int32Array(texts.length).map((_, i) => byText.get(texts[i]) ?? 0) };
}
