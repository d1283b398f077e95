import type { Feature } from '../engine/cohort/people.js';
import { FeatureBuilder } from './features/builder.js';
import { FeatureTally } from './features/tally.js';
import { counted } from './report.js';
import type { FeatureKind } from './settings.js';

export interface FeatureText {
  readonly name: string;
  /** One for each person, as the reader of beneficiaries gave it. */
  readonly values: readonly (string | null | undefined)[];
}

/** Turns columns of text into features. Those in `kinds` are kept, with the kind given there. */
export function typeFeatures(
  columns: readonly FeatureText[],
  kinds: readonly FeatureKind[] = [],
): { features: Feature[]; notes: string[] } {
  const features: Feature[] = [];
  const notes: string[] = [];
  for (const { name, values } of columns) {
    const tally = new FeatureTally();
    const fixed = fixedKind(name, kinds);
    if (!fixed) for (const text of values) tally.add(text ?? '');
    const verdict = fixed ? { kind: fixed } : tally.verdict();
    if ('leftOut' in verdict) {
      notes.push(`"${name}" is not a feature: ${verdict.leftOut}.`);
      continue;
    }
    const builder = new FeatureBuilder({ name, kind: verdict.kind });
    for (const text of values) builder.add(text ?? '');
    features.push(builder.build());
    if (builder.strays > 0) {
      notes.push(`"${name}" is numeric, so ${counted(builder.strays, 'word')} in it became blank.`);
    }
  }
  return { features, notes };
}

/** A site is a place, even where it goes by a number. */
export function fixedKind(
  name: string,
  kinds: readonly FeatureKind[],
): Feature['kind'] | undefined {
  return (
    kinds.find((kind) => kind.name === name)?.kind ?? (name === 'site' ? 'category' : undefined)
  );
}
