import type * as tensorflow from '@tensorflow/tfjs';
import { InputError } from '../input-error.js';

export type TensorFlow = typeof tensorflow;

/** An optional peer dependency. */
const NATIVE_PACKAGE = '@tensorflow/tfjs-node-gpu';

export interface Backend {
  readonly tf: TensorFlow;
  /** Which backend and device it is, in words. */
  readonly description: string;
}

async function loadWasm(note = ''): Promise<Backend> {
  const tf = await import('@tensorflow/tfjs');
  await import('@tensorflow/tfjs-backend-wasm');
  if (!(await tf.setBackend('wasm'))) throw new Error('The wasm backend of TensorFlow.js failed.');
  return { tf, description: `wasm on the CPU${note}` };
}

async function loadNative(): Promise<Backend> {
  // The package still calls two helpers that Node 23 removed.
  const util = process.getBuiltinModule('node:util');
  Object.assign(util, {
    isArray: Array.isArray,
    isNullOrUndefined: (value: unknown) => value === null || value === undefined,
  });
  const { default: tf } = (await import(/* @vite-ignore */ NATIVE_PACKAGE)) as {
    default: TensorFlow;
  };
  await tf.setBackend('tensorflow');
  const onGpu = Reflect.get(tf.backend(), 'isUsingGpuDevice') === true;
  return { tf, description: `native on the ${onGpu ? 'GPU' : 'CPU'}` };
}

function isMissing(error: unknown): boolean {
  return error instanceof Error && Reflect.get(error, 'code') === 'ERR_MODULE_NOT_FOUND';
}

async function choose(choice: string): Promise<Backend> {
  if (choice === 'wasm') return loadWasm();
  if (choice !== 'auto' && choice !== 'native') {
    throw new InputError(`CALLPLAN_BACKEND is "${choice}". Set it to auto, wasm or native.`);
  }
  try {
    return await loadNative();
  } catch (error) {
    const fault = `${NATIVE_PACKAGE} ${isMissing(error) ? 'is not installed' : 'is installed but would not load'}`;
    if (choice === 'auto') return loadWasm(isMissing(error) ? '' : `, as ${fault}`);
    const cure = 'See docs/native.md, or set it to wasm.';
    throw new InputError(`CALLPLAN_BACKEND is native, but ${fault}. ${cure}`, { cause: error });
  }
}

let loading: Promise<Backend> | undefined;

/**
 * Loaded on first use, since only training needs it. The backend belongs to the machine and not to
 * the task, so this is the one place where the engine reads the environment.
 */
export function loadBackend(): Promise<Backend> {
  return (loading ??= choose(process.env.CALLPLAN_BACKEND || 'auto'));
}

export async function loadTensorFlow(): Promise<TensorFlow> {
  return (await loadBackend()).tf;
}
