import type { Model, ModelParts } from '../../contracts/model.js';

const BASE_PREFIX = 'base.';

/** A model's parts, with those of the model that it was built on inside them. */
export function withBase(
  design: { readonly method: string },
  own: ModelParts['weights'],
  model: Model | undefined,
): ModelParts {
  const base = model?.parts();
  const weights = { ...own };
  for (const [name, values] of Object.entries(base?.weights ?? {}))
    weights[BASE_PREFIX + name] = values;
  const settings = { ...design, base: base && { method: base.method, settings: base.settings } };
  return { method: design.method, settings, weights };
}

/** The parts that `withBase` put inside, if any. */
export function baseParts({ settings, weights }: ModelParts): ModelParts | undefined {
  const { base } = settings as { readonly base?: Omit<ModelParts, 'weights'> };
  const inner = Object.entries(weights)
    .filter(([name]) => name.startsWith(BASE_PREFIX))
    .map(([name, values]) => [name.slice(BASE_PREFIX.length), values] as const);
  return base && { ...base, weights: Object.fromEntries(inner) };
}
