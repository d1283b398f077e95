// Each layer may import only those before it.
const layers = ['engine', 'files', 'service', 'cli'];
const engineLayers = [
  'numeric',
  'bandit',
  'cohort',
  'contracts',
  'selection',
  'neural',
  'cooperative',
  'simulation',
  'evaluation',
  'validity',
  'learners',
  'planners',
  'catalogue',
  'workflows',
];

const oneWay = (root, names) =>
  names.slice(0, -1).map((name, position) => ({
    name: `${name}-imports-only-earlier-layers`,
    severity: 'error',
    from: { path: `^${root}/${name}[/.]` },
    to: { path: `^${root}/(${names.slice(position + 1).join('|')})[/.]` },
  }));

export default {
  forbidden: [
    ...oneWay('src', layers),
    ...oneWay('src/engine', engineLayers),
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'no-cycles-between-features',
      severity: 'error',
      scope: 'folder',
      from: { path: '^src/service/[^/]+$' },
      to: { circular: true },
    },
    {
      name: 'engine-is-pure',
      severity: 'error',
      from: { path: '^src/engine/' },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'only-the-service-loads-nest-or-a-database',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/service/' },
      to: { path: 'node_modules/(@nestjs|typeorm|pg|bull|ioredis|@electric-sql)/' },
    },
    {
      name: 'commands-load-the-service-on-demand',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/service/' },
      to: { path: '^src/service/', dynamic: false, dependencyTypesNot: ['type-only'] },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default'],
    },
  },
};
