import { isDeepStrictEqual } from 'node:util';
import { figure, printTable, verdict } from './measure.js';
import type { Accepted, Client } from './national/client.js';
import { withDeployment } from './national/deployment.js';
import { writeFiles } from './national/files.js';
import { costOf } from './national/meter.js';
import type { Cost } from './national/meter.js';
import { addProgram } from './national/week.js';

const SIZE = { people: 30_000, weeks: 12 };
const LEAST_SPEED_UP = 1.6;
/** By default V8 collects garbage and compiles on other threads, so a lone worker uses part of a second core. */
const SETUPS = { 'One thread in all': ['--single-threaded'], "With V8's helper threads": [] };

interface Round {
  readonly cost: Cost;
  readonly model: unknown;
  readonly list: unknown;
}

/** Times a training from its first fit to its commit, and then drafts a list with the model. */
async function trainAndList(admin: Client, id: string, period: string): Promise<Round> {
  const training = await admin.send<Accepted>('POST', `/programs/${id}/models`, {});
  await admin.watch(training, ({ stage }) => stage === 'fitting');
  const cost = await costOf(() => admin.watch(training));

  const { modelId } = (await admin.watch(training)).result;
  await admin.send('PUT', `/programs/${id}/active-model`, { modelId });
  const { callListId } = await admin.run(`/programs/${id}/call-lists`, { period, draft: true });
  const entries = await admin.all<Record<string, unknown>>(`/call-lists/${callListId}/entries`);
  // A model that is active would be judged against the next, and so lengthen its training.
  await admin.send('PUT', `/programs/${id}/active-model`, { modelId: null });
  await admin.settle();
  return {
    cost,
    model: await admin.send('GET', `/models/${modelId}/file`),
    list: entries.map(({ beneficiaryId, index, propensity }) => [beneficiaryId, index, propensity]),
  };
}

async function rowFor(nodeFlags: readonly string[]): Promise<Record<string, string>> {
  const [one, two] = await withDeployment(async ({ admin, folder, addWorker }) => {
    const files = await writeFiles(folder, SIZE);
    const id = await addProgram(admin, SIZE);
    await admin.import(id, 'beneficiaries', files.people);
    for (const file of [files.earlier, files.week]) await admin.import(id, 'history', file);
    // The first round of each only warms the workers up.
    const warm = async (): Promise<Round> => {
      await trainAndList(admin, id, files.period);
      return trainAndList(admin, id, files.period);
    };
    const alone = await warm();
    await addWorker();
    return [alone, await warm()];
  }, nodeFlags);
  const speedUp = one.cost.seconds / two.cost.seconds;
  const same = isDeepStrictEqual([one.model, one.list], [two.model, two.list]);
  return {
    'One worker, s': figure(one.cost.seconds),
    'Two workers, s': figure(two.cost.seconds),
    'Speed-up': figure(speedUp),
    [`At least ${LEAST_SPEED_UP}`]: verdict(speedUp >= LEAST_SPEED_UP),
    'Same model and list': verdict(same),
    'CPU seconds': `${figure(one.cost.cpuSeconds)} and ${figure(two.cost.cpuSeconds)}`,
  };
}

export default async function (): Promise<void> {
  const rows = [];
  for (const [Workers, nodeFlags] of Object.entries(SETUPS))
    rows.push({ Workers, ...(await rowFor(nodeFlags)) });
  printTable(`Model selection for ${figure(SIZE.people)} made-up people`, rows);
}
