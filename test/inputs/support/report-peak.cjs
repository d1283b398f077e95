// Preloaded into a process under test, to say at its exit how much memory it took at most.
if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const bytes = 1024 * process.resourceUsage().maxRSS;
    process.getBuiltinModule('node:fs').writeSync(2, `peak ${bytes}\n`);
  });
}
