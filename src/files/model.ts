import { loadModel } from '../engine/workflows/saved-model.js';
import type { TrainedModel } from '../engine/workflows/trained-model.js';
import { JsonLimits } from './json-limits.js';
import { fileSource } from './source.js';
import { openContent } from './tables/bytes.js';

export async function readModel(path: string): Promise<TrainedModel> {
  const source = fileSource(path);
  const limits = new JsonLimits(source);
  const blocks: Buffer[] = [];
  for await (const block of (await openContent(source)).blocks()) {
    limits.count(block.toString('latin1'));
    blocks.push(block);
  }
  return loadModel(Buffer.concat(blocks), path);
}
