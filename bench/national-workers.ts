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

interface Round {
  readonly cost: Cost;
  readonly model: unknown;
  readonly list: unknown;
}

/** Times a training from its first fit to its commit, and then drafts a list with the model. */
async function trainAndList(admin: Client, id: string): Promise<Round> {
  const training = await admin.send<Accepted>('POST', `/programs/${id}/models`, {});
  await admin.watch(training, ({ stage }) => stage === 'fitting');
  const cost = await costOf(() => admin.watch(training));

  const { modelId } = (await admin.watch(training)).result;
  await admin.send('PUT', `/programs/${id}/active-model`, { modelId });
  const { callListId } = await admin.run(`/programs/${id}/call-lists`, { draft: true });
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

export default async function (): Promise<void> {
  const [one, two] = await withDeployment(async ({ admin, folder, addWorker }) => {
    const files = await writeFiles(folder, SIZE);
    const id = await addProgram(admin, SIZE);
    await admin.import(id, 'beneficiaries', files.people);
    for (const file of [files.earlier, files.week]) await admin.import(id, 'history', file);
    const alone = await trainAndList(admin, id);
    await addWorker();
    return [alone, await trainAndList(admin, id)];
  });
  const speedUp = one.cost.seconds / two.cost.seconds;
  const same = isDeepStrictEqual([one.model, one.list], [two.model, two.list]);
  printTable(`Model selection for ${figure(SIZE.people)} made-up people`, [
    {
      'One worker, s': figure(one.cost.seconds),
      'Two workers, s': figure(two.cost.seconds),
      'Speed-up': figure(speedUp),
      [`At least ${LEAST_SPEED_UP}`]: verdict(speedUp >= LEAST_SPEED_UP),
      'Same model and list': verdict(same),
      'CPU seconds': `${figure(one.cost.cpuSeconds)} and ${figure(two.cost.cpuSeconds)}`,
      'Load average': `${one.cost.load.toFixed(1)} and ${two.cost.load.toFixed(1)}`,
    },
  ]);
}
