import { describe, expect, it } from 'vitest';
import { mean, standardDeviation } from '../../src/engine/numeric/statistics.js';
import { scopeOf } from '../../src/engine/workflows/audit/scope.js';
import { trialOf } from '../../src/engine/workflows/audit/trial.js';
import { useService } from '../service/support/service.js';
import { runOn } from './support/command.js';
import { auditOf, cohortOf, madeUp, programOf, rowsOf } from './support/programs.js';

const analysed = async (files, planned?) =>
  trialOf(scopeOf(await cohortOf(files), {}), 'control', planned);

describe('a trial in which calls do nothing', () => {
  const t = useService('embedded');

  /** The command line's audit, once the service has been seen to agree. */
  async function audited(files) {
    const found = runOn(files, 'audit --control control --json out.json --html out.html');
    const served = await auditOf(t, await programOf(t, files), { control: 'control' });
    expect(served.verdict).toEqual(found.json.verdict);
    return found;
  }

  it('goes by the bounds when lapsed people go missing in one arm', async () => {
    const { json, stdout } = await audited(madeUp('lapsed people go missing in one arm'));
    const [{ pValue, bounds, shown }] = json.trial;
    expect(pValue).toBeLessThan(0.05);
    expect([bounds.low < 0, bounds.high > 0, shown]).toEqual([true, true, false]);
    expect(json.verdict.finding).toBe('not-shown');
    expect(stdout).toContain('could be anywhere from');
  });

  it('has no verdict and no figure when keen people were put in one arm', async () => {
    const { json, stdout, read } = await audited(madeUp('keen people were put in one arm'));
    expect(json).toMatchObject({ verdict: { finding: 'unknown', basis: 'none' }, trial: [] });
    expect(stdout).toMatch(/not seem to have been assigned at random.*"starting engagement"/);
    expect(read('out.html')).toContain('cannot be compared');
  });

  it.each([
    ['arms by worker', 'worker'],
    ['arms by a numbered village', 'village'],
  ])('has errors clustered by the unit, with %s', async (kind, unit) => {
    const { json } = await audited(madeUp(kind));
    expect(json.trialDesign.assignedBy).toBe(unit);
    expect(json.verdict.finding).toBe('not-shown');
  });
});

describe("a trial's assessment", () => {
  it('gives the error of a t test on the clusters, where they are of one size', async () => {
    const files = madeUp('arms by worker', { people: 480 });
    // With everyone starting alike and no feature, nothing is adjusted for.
    const history = files.history.replace(/^(P\d+,1),\d/gm, '$1,1');
    const beneficiaries = files.beneficiaries.replace(/^([^,]+),[^,]+/gm, '$1');
    const people = new Map(rowsOf(beneficiaries).map((row) => [row.id, row]));
    const means = { calls: {}, control: {} };
    for (const { id, state } of rowsOf(history)) {
      const { trial_arm: arm, worker } = people.get(id);
      means[arm][worker] = (means[arm][worker] ?? 0) + Number(state) / 40;
    }
    const [own, base] = Object.values(means).map((byWorker) => Object.values(byWorker));
    const [arm] = (await analysed({ beneficiaries, history })).trial;
    expect(arm.coefficient).toBeCloseTo(mean(own) - mean(base), 8);
    expect(arm.standardError).toBeCloseTo(
      Math.hypot(standardDeviation(own), standardDeviation(base)) / Math.sqrt(6),
      8,
    );
  });

  it('has bounds that hold the truth, however people went missing', async () => {
    for (const kind of [
      'lapsed people go missing in one arm',
      'the arms lose as many, but not alike',
    ]) {
      for (let seed = 0; seed < 4; seed++) {
        const [{ bounds }] = (await analysed(madeUp(kind, { seed }))).trial;
        expect(bounds.low).toBeLessThan(0);
        expect(bounds.high).toBeGreaterThan(0);
      }
    }
  });

  it('counts as lost those who were struck from the history', async () => {
    const files = madeUp('a fair trial');
    const rows = rowsOf(files.history);
    const struck = rowsOf(files.beneficiaries)
      .filter(({ id, trial_arm: arm }) => {
        const later = rows.filter((row) => row.id === id).slice(2);
        return arm === 'calls' && later.filter(({ state }) => state === '0').length > 3;
      })
      .map(({ id }) => id);
    const lines = files.history.split('\n').filter((line) => !struck.includes(line.split(',')[0]));
    const [arm] = (await analysed({ ...files, history: lines.join('\n') })).trial;
    expect(arm.pValue).toBeLessThan(0.05);
    expect(arm.shown).toBe(false);
  });

  it('takes arms that a number cuts in two for a rule, and not for clusters', async () => {
    const files = madeUp('a fair trial');
    const beneficiaries = files.beneficiaries.replace(
      /,(\d+),\w+$/gm,
      (_, age) => `,${age},${age < 28 ? 'control' : 'calls'}`,
    );
    const { trialDesign } = await analysed({ ...files, beneficiaries });
    expect(trialDesign.obstacle).toContain('"age"');
  });

  it('still finds what is there, in clusters and despite gaps that both arms have', async () => {
    const isLost = ({ random }) => random.chance(0.1);
    for (const files of [
      madeUp('arms by a numbered village', { effect: 0.5 }),
      madeUp('a fair trial', { effect: 0.3, isLost }),
    ]) {
      expect((await analysed(files)).trial[0].shown).toBe(true);
    }
  });

  it('asks more of a look before the planned end', async () => {
    const looks = [];
    for (let seed = 0; seed < 8; seed++) {
      const files = madeUp('a fair trial', { seed, effect: 0.08 });
      const planned = { start: 1, end: 7, plannedEnd: 12, arms: ['control', 'calls'] };
      looks.push(...(await analysed(files, planned)).trial);
    }
    expect(looks.some(({ pValue, shown }) => pValue < 0.05 && !shown)).toBe(true);
    expect(looks.map(({ shown }) => shown)).toEqual(looks.map(({ pValue }) => pValue < 0.001));
  });
});
