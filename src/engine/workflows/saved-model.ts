import { learnerNamed } from '../catalogue.js';
import { InputError } from '../input-error.js';
import { checksum } from '../numeric/hash.js';
import { blankModel, NO_METHOD } from './trained-model.js';
import type { TrainedModel, TrainingReport } from './trained-model.js';

const FORMAT = 'callplan-model';
const VERSION = 1;

interface Content {
  readonly report: TrainingReport;
  readonly method: string;
  readonly stateCount: number;
  readonly settings: unknown;
  readonly weights: Record<string, number[]>;
}

interface Envelope {
  readonly format: string;
  readonly version: number;
  /** Of the content as compact JSON. It catches damage and hand edits, and is no signature. */
  readonly checksum: string;
  readonly content: Content;
}

/** One JSON document in UTF-8. JSON keeps every bit of a weight, so the model ranks as before. */
export function saveModel({ model, report }: TrainedModel): Uint8Array {
  const { method, settings, weights } = model.parts();
  const lists = Object.entries(weights).map(([name, values]): [string, number[]] => [
    name,
    [...values],
  ]);
  const content = {
    report,
    method,
    stateCount: model.stateCount,
    settings,
    weights: Object.fromEntries(lists),
  };
  const envelope: Envelope = {
    format: FORMAT,
    version: VERSION,
    checksum: checksum(JSON.stringify(content)),
    content,
  };
  return new TextEncoder().encode(`${JSON.stringify(envelope)}\n`);
}

function parse(bytes: Uint8Array): Partial<Envelope> | null {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) as Partial<Envelope> | null;
  } catch {
    return null;
  }
}

/** `name` is what error messages call the file. */
export function loadModel(bytes: Uint8Array, name = 'The file'): TrainedModel {
  const { format, version = VERSION, checksum: expected, content } = parse(bytes) ?? {};
  if (format !== FORMAT) {
    throw new InputError(`${name} is not a whole Callplan model. Give a file that Callplan saved.`);
  }
  if (version > VERSION) {
    throw new InputError(
      `${name} was saved by a newer Callplan (format ${version}). Upgrade to open it.`,
    );
  }
  if (!content || checksum(JSON.stringify(content)) !== expected) {
    throw new InputError(
      `${name} was changed or damaged after it was saved. Use a good copy, or train again.`,
    );
  }

  const { report, method, stateCount, settings } = content;
  if (method === NO_METHOD) return { model: blankModel(stateCount), report };
  const arrays = Object.entries(content.weights).map(
    ([key, list]) => [key, Float64Array.from(list)] as const,
  );
  return {
    model: learnerNamed(method).restore({ method, settings, weights: Object.fromEntries(arrays) }),
    report,
  };
}
