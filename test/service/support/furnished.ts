import { randomUUID } from 'node:crypto';
import { calledProgram } from './called.js';
import { LAST_WEEK, weekAfter } from './files.js';
import type { TestService } from './service.js';

const RESTORE_REPORT = {
  oldDatabaseRead: true,
  stopsReapplied: 0,
  erasuresReapplied: 0,
  accountsDeactivated: 0,
  jobsCancelled: 0,
  warnings: [],
};

/** The figures of each kind of study, which take seconds to learn and so are learned once. */
const studied = new Map<string, unknown[]>();

async function study(t: TestService, programId: string, route: string, order = {}) {
  const known = studied.get(route);
  if (known) {
    const copy = `INSERT INTO simulation (program_id, kind, figures, created_by, created_at)
                  VALUES ($1, $2, $3, 'A test', now()) RETURNING id`;
    return (await t.query(copy, [programId, ...known]))[0].id;
  }
  const { simulationId } = await t.admin.run(`/programs/${programId}/${route}`, order);
  const [{ kind, figures }] = await t.query('SELECT * FROM simulation WHERE id = $1', [
    simulationId,
  ]);
  studied.set(route, [kind, JSON.stringify(figures)]);
  return simulationId;
}

/** A program with one of everything, and a way to fill in any route's path with its ids. */
export async function furnishedProgram(t: TestService) {
  const { admin } = t;
  const id = await calledProgram(t, 100, 6, { budget: 12 });
  const program = `/programs/${id}`;
  const caller = await t.user('caller', id);
  const list = await admin.makeList(id);
  const outcome = await caller.report(list.entries[0], 'reached', {
    note: 'Private',
    urgent: true,
  });
  const first = async (path: string) => (await admin.all(path))[0].id;
  const key = { name: 'Key', role: 'viewer', programIds: [id] };
  const { modelId } = await admin.run(`${program}/models`, { method: 'hierarchical' });
  await admin.put(`${program}/active-model`, { modelId });
  const arms = [0, 5].map((budget) => ({ name: `${budget} calls`, budget }));
  const trial = { name: 'Trial', arms, control: arms[0].name, periods: 3, effectPer100Calls: 20 };
  const [restore] = await t.query(
    `INSERT INTO restore (backup_taken_at, restored_at, confirmed_at, report)
     VALUES (now(), now(), now(), '${JSON.stringify(RESTORE_REPORT)}') RETURNING id`,
  );
  const seasons = [-5, -2].map((first) => ({
    name: `From ${first}`,
    from: weekAfter(LAST_WEEK, first),
    to: weekAfter(LAST_WEEK, first + 2),
  }));
  const ids = {
    restores: restore.id,
    programs: id,
    'call-lists': list.id,
    outcomes: outcome.id,
    users: caller.id,
    sessions: randomUUID(),
    models: modelId,
    audits: (await admin.run(`${program}/audits`)).auditId,
    trials: (await admin.run(`${program}/trials`, trial)).trialId,
    'health-checks': (await admin.run(`${program}/health-checks`)).healthCheckId,
    'what-ifs': (await admin.run(`${program}/what-ifs`, { periods: 1, runs: 2 })).simulationId,
    'season-studies': await study(t, id, 'season-studies', { seasons }),
    'advisor-studies': await study(t, id, 'advisor-studies'),
    tunings: (await admin.run(`${program}/tunings`, { name: 'Hour', values: [9, 17] })).tuningId,
    imports: await first(`${program}/imports`),
    alerts: await first(`${program}/alerts`),
    jobs: await first(`/jobs?programId=${id}`),
    'api-keys': (await admin.post('/api-keys', key)).id,
    'call-requests': (await admin.post(`${program}/call-requests`, { beneficiaryId: 'B1' })).id,
  };
  const others = {
    beneficiaryId: list.entries[0].beneficiaryId,
    callerId: caller.id,
    period: LAST_WEEK,
    kind: 'list',
    name: 'no-such.backup',
  };
  const pathOf = (template: string, values: object = {}): string =>
    template
      .replace('/api/v1', '')
      .replace('mappings/{kind}', `mappings/${values['kind'] ?? 'history'}`)
      .replace(/([\w-]+)\/\{id\}/, (_, kind) => `${kind}/${values['id'] ?? ids[kind]}`)
      .replace(/\{(\w+)\}/g, (_, name) => values[name] ?? others[name]);
  return { id, list, caller, pathOf };
}
