import { availableParallelism, cpus } from 'node:os';

type Suite = () => Promise<{ default: () => Promise<void> }>;

const suites: Record<string, Suite | undefined> = {
  kernels: () => import('./kernels.js'),
  backends: () => import('./backends.js'),
  quality: () => import('./quality.js'),
  honesty: () => import('./honesty.js'),
  scaling: () => import('./scaling.js'),
  'dec-dfl-paper': () => import('./dec-dfl-paper.js'),
  dissertation: () => import('./dissertation.js'),
  'audit-coverage': () => import('./audit-coverage.js'),
  'false-verdicts': () => import('./false-verdicts.js'),
  'audit-speed': () => import('./audit-speed.js'),
  'rare-values': () => import('./rare-values.js'),
  covariates: () => import('./covariates.js'),
  leaks: () => import('./leaks.js'),
  fatigue: () => import('./fatigue.js'),
  online: () => import('./online.js'),
  'new-program': () => import('./new-program.js'),
  collapsing: () => import('./collapsing.js'),
  actions: () => import('./actions.js'),
  ddlpo: () => import('./ddlpo.js'),
  robust: () => import('./robust.js'),
  hedging: () => import('./robust/hedging.js'),
  prefermab: () => import('./prefermab.js'),
  'fine-tuning': () => import('./fine-tuning.js'),
  'state-shaping': () => import('./state-shaping.js'),
  tuning: () => import('./tuning.js'),
  'bad-seasons': () => import('./bad-seasons.js'),
  advisors: () => import('./advisors.js'),
  'sites-scale': () => import('./sites-scale.js'),
  'fair-shares': () => import('./sharing/fair-shares.js'),
  callers: () => import('./sharing/callers.js'),
  'sharing-speed': () => import('./sharing/speed.js'),
  files: () => import('./files.js'),
  service: () => import('./service.js'),
  syncing: () => import('./syncing.js'),
  rechecks: () => import('./rechecks.js'),
  national: () => import('./national.js'),
  'national-workers': () => import('./national-workers.js'),
};

const asked = process.argv.slice(2);
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of asked.length > 0 ? asked : ['kernels']) {
  const suite = suites[name];
  if (!suite) {
    console.error(`There is no suite "${name}". Choose from ${Object.keys(suites).join(', ')}.`);
    process.exit(2);
  }
  await (await suite()).default();
}
