// Preloaded into a process under test, to say at its exit how much memory it took at most.
const fs = process.getBuiltinModule('node:fs');

/** On Linux, `maxRSS` starts from the size of the process that spawned this one. */
function peakKilobytes() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]);
}

if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => fs.writeSync(2, `peak ${1024 * peakKilobytes()}\n`));
}
