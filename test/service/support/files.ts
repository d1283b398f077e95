/** Mondays. The test clock starts in the week of 2 March. */
export const LAST_WEEK = '2026-02-23';
export const THIS_WEEK = '2026-03-02';

export function weekAfter(monday: string, weeks: number): string {
  return new Date(Date.parse(monday) + weeks * 7 * 86_400_000).toISOString().slice(0, 10);
}

export const csv = (...lines: string[]) => `${lines.join('\n')}\n`;
export const idsOf = (count: number) => Array.from({ length: count }, (_, i) => `B${i + 1}`);
export const listed = ({ entries }) => entries.map((entry) => entry.beneficiaryId);

/** Made-up people. Odd numbers are at North and even ones at South. */
export function peopleFile(count: number): string {
  const rows = idsOf(count).map((id, i) => {
    const phone = `+1${202 + Math.floor(i / 100)}55501${String(i % 100).padStart(2, '0')}`;
    return `${id},Mother ${i + 1},${phone},${i % 2 ? 'South' : 'North'},${20 + (i % 15)}`;
  });
  return csv('id,name,phone,site,age', ...rows);
}

export function statesFile(
  count: number,
  weeks: string[],
  stateOf = (person: number, week: number): number | string => (person + week) % 2,
): string {
  const rows = weeks.flatMap((week, w) =>
    idsOf(count).map((id, i) => `${id},${week},${stateOf(i, w)}`),
  );
  return csv('id,period,state', ...rows);
}

/** A program with people and last week's states, ready for a list. */
export async function readyProgram(t, people: number, settings: object = {}): Promise<string> {
  const id = await t.program(settings);
  await t.admin.import(id, 'beneficiaries', peopleFile(people));
  await t.admin.import(id, 'history', statesFile(people, [LAST_WEEK]));
  return id;
}
