// Preloaded into every thread, it keeps a copy of what a disk is sure to hold: each file as it was
// when last synced, under the names that each folder had when last synced.
//
// POWER_CUT is a folder. `live` in it is watched, and the copies go in `synced`. A file `fuse` holds
// a number; that many operations later, what a power cut would leave is written to `cut`.
const fs = process.getBuiltinModule('node:fs');
const { Buffer } = process.getBuiltinModule('node:buffer');
const { join } = process.getBuiltinModule('node:path');

const at = (...names) => join(process.env.POWER_CUT, ...names);
const SECTOR = 4096;

/** Inode numbers are reused, so a file is known by its birth too. */
function identityOf(path) {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.isDirectory() ? 'folder' : 'file'}-${stats.ino}-${stats.birthtimeNs}`;
}

function noteSync(descriptor) {
  const path = `/proc/self/fd/${descriptor}`;
  if (!fs.readlinkSync(path).startsWith(at('live'))) return;
  const identity = identityOf(path);
  if (identity.startsWith('file')) return fs.copyFileSync(path, at('synced', identity));
  const names = fs.readdirSync(path).map((name) => [name, identityOf(join(path, name))]);
  fs.writeFileSync(at('synced', identity), JSON.stringify(names.filter(([, found]) => found)));
}

/** A disk may also have written any sectors that were not synced, which tears pages. */
function withSomeUnsynced(sure, live, seed) {
  const torn = Buffer.concat([sure], Math.max(sure.length, live.length));
  for (let start = 0; start < live.length; start += SECTOR) {
    seed = (seed * 48271) % 2147483647;
    if (seed % 2) live.copy(torn, start, start, start + SECTOR);
  }
  return torn;
}

function writeSurvivors(identity, live, target, tearSeed) {
  const copy = at('synced', identity);
  const sure = fs.existsSync(copy) ? fs.readFileSync(copy) : Buffer.alloc(0);
  if (identity.startsWith('folder')) {
    fs.mkdirSync(target);
    for (const [name, inner] of JSON.parse(sure.toString() || '[]')) {
      writeSurvivors(inner, join(live, name), join(target, name), tearSeed);
    }
  } else if (tearSeed && identityOf(live) === identity && fs.statSync(live).isFile()) {
    fs.writeFileSync(target, withSomeUnsynced(sure, fs.readFileSync(live), tearSeed));
  } else fs.writeFileSync(target, sure);
}

let fuse;
let busy = false;

function burnFuse() {
  if (!fuse && fs.existsSync(at('fuse'))) fuse = JSON.parse(fs.readFileSync(at('fuse'), 'utf8'));
  if (!fuse || fuse.operations-- > 0) return;
  fs.rmSync(at('cut'), { recursive: true, force: true });
  fs.mkdirSync(at('cut'));
  fs.copyFileSync(at('acknowledged'), at('cut', 'acknowledged'));
  writeSurvivors(identityOf(at('live')), at('live'), at('cut', 'disk'), fuse.tearSeed);
  fuse = undefined;
  fs.rmSync(at('fuse'));
}

/** The copying must not count as the database's own work. */
function aside(work) {
  if (busy) return;
  busy = true;
  work();
  busy = false;
}

// Only the database's thread writes to its files, so they stand still while it is held here.
const isDatabase = String(process.getBuiltinModule('node:worker_threads').workerData).startsWith(
  at('live'),
);

for (const name of ['writeSync', 'fsyncSync', 'renameSync', 'unlinkSync', 'ftruncateSync']) {
  const operate = fs[name];
  fs[name] = (...given) => {
    if (isDatabase) aside(burnFuse);
    const result = operate(...given);
    if (name === 'fsyncSync') aside(() => noteSync(given[0]));
    return result;
  };
}
