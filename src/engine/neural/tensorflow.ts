import type * as tensorflow from '@tensorflow/tfjs';

export type TensorFlow = typeof tensorflow;

let loading: Promise<TensorFlow> | undefined;

async function load(): Promise<TensorFlow> {
  const tf = await import('@tensorflow/tfjs');
  await import('@tensorflow/tfjs-backend-wasm');
  if (!(await tf.setBackend('wasm'))) throw new Error('The wasm backend of TensorFlow.js failed.');
  return tf;
}

/** Loaded on first use, since only training needs it. */
export function loadTensorFlow(): Promise<TensorFlow> {
  return (loading ??= load());
}
