import type { Cohort } from '../../engine/cohort/cohort.js';
import { UNKNOWN } from '../../engine/cohort/history.js';
import type { Feature } from '../../engine/cohort/people.js';
import { periodLabel } from '../../engine/cohort/periods.js';
import { Random } from '../../engine/numeric/random.js';
import { toCsv } from '../../files/export.js';
import type { Value } from '../../files/export.js';

const GIVEN_NAMES = 'Asha Meena Sunita Farah Lakshmi Rekha Priya Nasreen Kavita Divya Anjali Gita';
const FAMILY_NAMES = 'Patil Khan Sharma Das Yadav Shaikh Naik Verma Roy Pawar Ansari Joshi';
const FIRST_AREA_CODE = 201;
const AREA_CODES = 700;

/** North America keeps 555-0100 to 555-0199 for fiction, so a tap on one rings nobody. */
function fictionalPhone(person: number): string {
  const area = FIRST_AREA_CODE + (Math.floor(person / 100) % AREA_CODES);
  return `+1${area}55501${String(person % 100).padStart(2, '0')}`;
}

function cellOf(feature: Feature, person: number): Value {
  return feature.kind === 'number' ? feature.values[person] : feature.levels[feature.codes[person]];
}

/** A made-up cohort as the register that a program would upload. */
export function beneficiariesFile({ ids, features }: Cohort): string {
  const random = new Random('names');
  const [given, family] = [GIVEN_NAMES, FAMILY_NAMES].map((names) => names.split(' '));
  const oneOf = (names: string[]): string => names[random.integer(names.length)];
  return toCsv({
    columns: ['id', 'name', 'phone', ...features.map(({ name }) => name)],
    rows: ids.map((id, person) => [
      id,
      `${oneOf(given)} ${oneOf(family)}`,
      fictionalPhone(person),
      ...features.map((feature) => cellOf(feature, person)),
    ]),
  });
}

export function historyFile({ ids, history, calendar }: Cohort): string {
  const known = (value: number): Value => (value === UNKNOWN ? null : value);
  function* rows(): Generator<Value[]> {
    for (const [person, id] of ids.entries()) {
      for (let row = history.start[person]; row < history.start[person + 1]; row++) {
        const period = periodLabel(history.period[row], calendar);
        const [state, action] = [known(history.state[row]), known(history.action[row])];
        yield [id, period, state, action, history.propensity[row]];
      }
    }
  }
  return toCsv({ columns: ['id', 'period', 'state', 'action', 'propensity'], rows: rows() });
}
