// Preloaded into every thread. While the file at FULL_DISK exists, the embedded database cannot
// write to the files whose paths match the pattern in it.
const fs = process.getBuiltinModule('node:fs');

const { openSync, writeSync } = fs;
const paths = new Map();

fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  paths.set(descriptor, String(path));
  return descriptor;
};

fs.writeSync = (descriptor, ...rest) => {
  const flag = process.env.FULL_DISK;
  if (fs.existsSync(flag) && paths.get(descriptor)?.match(fs.readFileSync(flag, 'utf8'))) {
    throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  }
  return writeSync(descriptor, ...rest);
};
