// Preloaded into every thread of a service. SYNC_MS is `skip`, or the time to add to each fsync.
const fs = process.getBuiltinModule('node:fs') as { fsyncSync: (descriptor: number) => void };
const { fsyncSync } = fs;
const { SYNC_MS } = process.env;

fs.fsyncSync = (descriptor) => {
  if (SYNC_MS === 'skip') return;
  fsyncSync(descriptor);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(SYNC_MS));
};
