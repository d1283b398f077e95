import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import Papa from 'papaparse';
import { expect, it, onTestFinished } from 'vitest';
import { METHODS } from '../../../src/engine/catalogue.js';
import { Random } from '../../../src/engine/numeric/random.js';
import { madeUpProgram } from '../../../src/engine/simulation/made-up-program.js';
import { loadModel } from '../../../src/engine/workflows/saved-model.js';
import { beneficiariesFile, historyFile } from '../../../src/service/demo/made-up-files.js';
import { csv, idsOf, LAST_WEEK, readyProgram, weekAfter } from '../support/files.js';
import type { TestService } from '../support/service.js';

const LAST_WEEK_NUMBER = 2930;

function shuffled(file: string, seed: number): string {
  const [header, ...rows] = file.trim().split('\n');
  return csv(header, ...Array.from(new Random(seed).sample(rows.length), (i) => rows[i]));
}

async function commandLinePlan(files: Record<string, string>, flags: string) {
  const cwd = mkdtempSync(join(tmpdir(), 'callplan-plan-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, `${name}.csv`), text);
  const command = `plan --beneficiaries beneficiaries.csv --history history.csv ${flags}`.split(
    ' ',
  );
  const main = join(import.meta.dirname, '../../../dist/src/main.js');
  const { stdout } = await promisify(execFile)(process.execPath, [main, ...command], { cwd });
  return Papa.parse(stdout, { header: true, skipEmptyLines: true }).data;
}

/** Half of the weeks have a call, and it helps just one group. The other is put off by it. */
function weeksWhereCallsHelp(group: number, from: number, to: number): string {
  const random = new Random(group, from);
  const rows = idsOf(400).flatMap((id, person) => {
    let chance = 0.5;
    return Array.from({ length: to - from + 1 }, (_, i) => {
      const [state, action] = [+random.chance(chance), +random.chance(0.5)];
      chance = action ? (person % 2 === group ? 0.95 : 0.05) : 0.5;
      return `${id},${weekAfter(LAST_WEEK, from + i)},${state},${from + i === to ? ',' : `${action},0.5`}`;
    });
  });
  return csv('id,period,state,action,propensity', ...rows);
}

export function models(t: TestService): void {
  const { admin } = t;
  const train = async (id: string, order: object) =>
    (await admin.run(`/programs/${id}/models`, order)).modelId;
  const activeOf = async (id: string) => (await admin.get(`/programs/${id}`)).activeModelId;

  it("give the command line's list, whatever the order of the rows", async () => {
    const design = {
      people: 1100,
      weeks: 3,
      callShare: 0.3,
      gaps: 0.05,
      lastWeek: LAST_WEEK_NUMBER,
    };
    const { cohort } = madeUpProgram(design);
    const files = { beneficiaries: beneficiariesFile(cohort), history: historyFile(cohort) };
    const id = await t.program({ budget: 40, seed: 3, explore: 0.2, cooldown: 1, seenWithin: 2 });
    for (const [kind, file] of Object.entries(files))
      await admin.import(id, kind, shuffled(file, 1));
    await admin.put(`/programs/${id}/active-model`, {
      modelId: await train(id, { method: 'two-stage' }),
    });
    const { entries } = await admin.makeList(id);

    const flags =
      '--budget 40 --seed 3 --explore 0.2 --cooldown 1 --seen-within 2 --method two-stage';
    const expected = await commandLinePlan(files, flags);
    expect(entries.map(({ beneficiaryId }) => beneficiaryId)).toEqual(
      expected.map((row) => row.id),
    );
    entries.forEach(({ index }, i) => expect(index).toBeCloseTo(Number(expected[i].index), 5));
  });

  it('train by every method of the catalogue, keep each version, and go back', async () => {
    const { cohort } = madeUpProgram({
      people: 15,
      weeks: 6,
      callShare: 0.3,
      lastWeek: LAST_WEEK_NUMBER,
    });
    const id = await t.program({ seed: 7 });
    await admin.import(id, 'beneficiaries', beneficiariesFile(cohort));
    await admin.import(id, 'history', historyFile(cohort));
    const { methods } = await admin.get('/catalogue');
    expect(methods.map(({ name }) => name)).toEqual(METHODS.map(({ name }) => name));
    for (const { name, options } of methods) {
      const brief = options.some((option) => option.name === 'epochs') ? { epochs: 2 } : {};
      await train(id, { method: name, options: brief });
    }
    const models = (await admin.all(`/programs/${id}/models`)).reverse();
    expect(models).toMatchObject(
      methods.map(({ name }, i) => ({
        version: i + 1,
        requestedMethod: name,
        seed: 7,
        active: i === 0,
        data: { people: 15, to: LAST_WEEK },
      })),
    );

    for (const { id: modelId } of [models[2], models[1]]) {
      await admin.put(`/programs/${id}/active-model`, { modelId });
      expect(await admin.makeList(id, { replace: true })).toMatchObject({
        modelId,
        planner: 'whittle',
      });
    }
    const { body } = await admin.send('get', `/models/${models[2].id}/file`).responseType('blob');
    expect(loadModel(body).report.curve).toEqual(models[2].curve);
    const elsewhere = await t.program();
    await admin
      .send('put', `/programs/${elsewhere}/active-model`, { modelId: models[0].id })
      .expect(404);
  });

  it('become active by themselves only if the program allows it and they are not shown worse', async () => {
    const id = await readyProgram(t, 400, { budget: 100, autoActivate: false });
    const retrain = async () => {
      t.clock.pass({ days: 7 });
      await t.tick();
      return (await admin.all(`/programs/${id}/models`))[0];
    };
    const schedule = {
      weekday: 1,
      time: '02:00',
      everyWeeks: 1,
      waitHours: 0,
      method: 'two-stage',
    };
    await admin.put(`/programs/${id}/schedules/retraining`, schedule);
    const early = await admin.import(id, 'history', weeksWhereCallsHelp(0, -40, -35));
    await admin.put(`/programs/${id}/periods/${LAST_WEEK}/void`, { reason: 'Not needed here.' });
    expect(await retrain()).toMatchObject({ version: 1, active: false });
    await admin.patch(`/programs/${id}`, { autoActivate: true });
    const good = await retrain();
    expect(good).toMatchObject({ version: 2, active: true });

    // A long, mislabelled past misleads the next model, while the latest weeks bear out the first.
    await admin.run(`/imports/${early.importId}/revert`);
    await admin.import(id, 'history', weeksWhereCallsHelp(1, -60, -42));
    await admin.import(id, 'history', weeksWhereCallsHelp(0, -4, -1));
    expect(await retrain()).toMatchObject({
      version: 3,
      active: false,
      rematch: { shownWorse: true },
    });
    expect(await activeOf(id)).toBe(good.id);
    expect(await admin.all(`/programs/${id}/alerts`)).toContainEqual(
      expect.objectContaining({ kind: 'model_held_back' }),
    );
  });
}
