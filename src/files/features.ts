import { pickFeature } from '../engine/cohort/people.js';
import type { Feature } from '../engine/cohort/people.js';
import { FeatureBuilder } from './features/builder.js';
import { RepeatedTexts } from './features/tally.js';
import { counted } from './report.js';
import type { FeatureKind } from './settings.js';

export interface FeatureText {
  readonly name: string;
  /** As the reader of beneficiaries gave them: one for each person, unless there are `positions`. */
  readonly values: readonly (string | null | undefined)[];
  /** Each person's among the values, so that a text which many share is read once. */
  readonly positions?: Int32Array;
}

/** Turns columns of text into features. Those in `kinds` are kept, with the kind given there. */
export function typeFeatures(
  columns: readonly FeatureText[],
  kinds: readonly FeatureKind[] = [],
): { features: Feature[]; notes: string[] } {
  const features: Feature[] = [];
  const notes: string[] = [];
  for (const { name, values, positions = Int32Array.from(values.keys()) } of columns) {
    const texts = new RepeatedTexts();
    const fixed = fixedKind(name, kinds);
    if (!fixed) for (const position of positions) texts.add(values[position] ?? '');
    const verdict = fixed ? { kind: fixed } : texts.close().verdict();
    if ('leftOut' in verdict) {
      notes.push(`"${name}" is not a feature: ${verdict.leftOut}.`);
      continue;
    }
    const builder = new FeatureBuilder({ name, kind: verdict.kind });
    const isStray = values.map((text) => {
      const before = builder.strays;
      builder.add(text ?? '');
      return builder.strays - before;
    });
    features.push(pickFeature(builder.build(), positions));
    if (builder.strays > 0) {
      const strays = positions.reduce((count, position) => count + isStray[position], 0);
      notes.push(`"${name}" is numeric, so ${counted(strays, 'word')} in it became blank.`);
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
