import { calledProgram } from '../../service/support/called.js';
import { csv, THIS_WEEK } from '../../service/support/files.js';
import type { TestService } from '../../service/support/service.js';

/** Text that a careless format would change. */
export const AWKWARD = 'आशा "A\\b", {x}\t\u2028 NULL \\N 😀\r\nnext';

/** A made-up program that has used most of the product. */
export async function livedInProgram(t: TestService, people: number) {
  const { admin } = t;
  const id = await calledProgram(t, people, 8, { budget: 12 });
  const program = `/programs/${id}`;
  await admin.post('/api-keys', { name: 'Register', role: 'coordinator', programIds: [id] });
  const caller = await t.user('caller', id, { sites: ['North', 'South', 'a "b", {c}'] });
  await admin.import(id, 'history', csv('id,period,state', 'B1,2026-02-23,x'), '&preview=true');
  const covariates = { ward: AWKWARD.slice(0, 3) };
  await admin.run(`${program}/imports/history`, {
    rows: [{ id: 'B1', period: '2026-02-23', covariates }],
  });
  const { modelId } = await admin.run(`${program}/models`, { method: 'hierarchical' });
  await admin.put(`${program}/active-model`, { modelId });
  await admin.put(`${program}/schedules/list`, { weekday: 1, time: '06:00' });
  await admin.put(`${program}/budgets/${THIS_WEEK}`, { budget: 10 });
  await admin.post(`${program}/call-requests`, { beneficiaryId: 'B2' });
  await admin.patch(`${program}/fair-shares`, { floor: 2, longestWait: 52 });
  await admin.patch(`${program}/caller-rules`, { keepCallers: true });
  await admin.patch(`${program}/callers/${caller.id}`, { languages: ['हिन्दी', 'a "b", {c}'] });
  const list = await admin.makeList(id);
  await caller.report(list.entries[1], 'reached', { note: AWKWARD, urgent: true });
  await caller.report(list.entries[2], 'call_later', { callLaterOn: '2026-03-10' });
  await caller.report(list.entries[3], 'opted_out');
  const { auditId } = await admin.run(`${program}/audits`);
  await admin.run(`${program}/what-ifs`, { periods: 1, runs: 2 });
  await admin.run(`${program}/tunings`, { name: 'Hour', values: [9, 17] });
  const arms = [
    { name: 'None', budget: 0 },
    { name: 'Calls', budget: 5 },
  ];
  const design = {
    name: 'Calls against none',
    arms,
    control: 'None',
    periods: 3,
    effectPer100Calls: 30,
  };
  const { trialId } = await admin.run(`${program}/trials`, design);
  await admin.result(await admin.post(`/trials/${trialId}/start`));
  await t.tick();
  await admin.delete(`${program}/beneficiaries/${list.entries[4].beneficiaryId}`);
  await admin.import(id, 'beneficiaries', csv('id,name', 'N1,Newcomer'), '&preview=true');
  return { id, list, modelId, auditId, trialId };
}
