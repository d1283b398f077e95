import { buffer } from 'node:stream/consumers';
import { loadModel } from '../engine/workflows/saved-model.js';
import type { TrainedModel } from '../engine/workflows/trained-model.js';
import { fileSource } from './source.js';
import { openContent } from './tables/bytes.js';

export async function readModel(path: string): Promise<TrainedModel> {
  const content = await openContent(fileSource(path));
  return loadModel(await buffer(content.blocks()), path);
}
