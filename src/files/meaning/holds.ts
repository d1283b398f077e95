import type { Status } from '../../engine/cohort/people.js';
import { detached } from '../cells/text.js';
import type { Role } from '../columns/roles.js';
import { counted, quote } from '../report.js';
import type { Remarks } from '../report.js';
import { settingName } from '../settings.js';
import type { Hold, ReadSettings } from '../settings.js';
import { STOP_NAMES } from './suspicion.js';

const CODES_NAMED = 5;

/** The role under which any date in a column gives a status. */
export function roleMarking(status: Status): Role {
  return status === 'deceased' || status === 'bereaved' || status === 'opted_out'
    ? status
    : 'closed';
}

/** The people whom a file leaves in doubt. */
export class Holds {
  private readonly holds = new Map<string, Hold>();
  /** Those that are all that keeps someone off lists. */
  private readonly deciding: Hold[] = [];
  private readonly released: ReadonlySet<string>;

  constructor(private readonly settings: ReadSettings) {
    this.released = new Set(settings.mapping?.released);
  }

  add(found: Hold, isOtherwiseActive = true): void {
    const key = JSON.stringify([found.id, found.header, found.cause]);
    if (this.holds.has(key) || this.released.has(found.id) || this.settings.isReleased?.(found))
      return;
    const hold = { ...found, value: detached(found.value) };
    this.holds.set(key, hold);
    if (isOtherwiseActive) this.deciding.push(hold);
  }

  list(): Hold[] {
    return [...this.holds.values()];
  }

  /** How many people would be listed but for a hold. */
  count(): number {
    return new Set(this.deciding.map(({ id }) => id)).size;
  }

  /** One warning for each column and cause, which names the mapping that would settle it. */
  warn(warnings: Remarks): void {
    const groups = new Map<string, Hold[]>();
    for (const hold of this.deciding.toSorted((a, b) => a.row - b.row)) {
      const key = `${hold.cause} ${hold.header}`;
      const group = groups.get(key) ?? [];
      group.push(hold);
      groups.set(key, group);
    }
    for (const group of groups.values()) {
      const held = `${counted(group.length, 'person is', 'people are')} held off lists`;
      const text = `${held}, as ${this.causeOf(group)}. ${this.cureOf(group)}`;
      for (const { row } of group) warnings.add(text, row);
    }
  }

  private causeOf(group: readonly Hold[]): string {
    const [{ cause, header }] = group;
    if (cause === 'duplicate') return 'someone who has stopped has the same phone and name';
    const stops = [
      ...new Set(group.map(({ suspected }) => STOP_NAMES[suspected] ?? 'a stop')),
    ].join(' or ');
    const column = header === '' ? 'a column with no header' : JSON.stringify(header);
    return `${cause === 'bad_row' ? 'a bad row' : column} suggests ${stops}`;
  }

  private cureOf(group: readonly Hold[]): string {
    const [{ cause, header, suspected }] = group;
    const mapping = settingName('mapping', this.settings);
    if (cause === 'bad_row') return 'Mend the row, and import it.';
    if (!this.settings.commandLine) {
      const isMappable = cause === 'date' || cause === 'code';
      const role =
        cause === 'date' ? `"${roleMarking(suspected)}"` : '"stop", with a status for each value,';
      return `Settle it under People${isMappable ? `, or in the mapping: give the column the role ${role} if that is so, and "ignore" if not` : ''}.`;
    }
    if (cause === 'duplicate' || cause === 'text') {
      return `Give each the right status, or name the ids of those who may be called under "released" in a ${mapping}.`;
    }
    const codes = group
      .filter(({ value }) => quote(value, this.settings))
      .map(
        (hold) =>
          [hold.value, hold.suspected === 'unknown' ? 'completed' : hold.suspected] as const,
      );
    const values = Object.fromEntries([...new Map(codes)].slice(0, CODES_NAMED));
    const role = cause === 'date' ? roleMarking(suspected) : 'stop';
    const isSpelt = cause === 'code' && codes.length > 0;
    const settling = JSON.stringify({
      columns: { [header]: role },
      ...(isSpelt && { values: { [header]: values } }),
    });
    const more = cause === 'code' && !isSpelt ? ', with a status for each of its values' : '';
    return `If that is so, say it in the ${mapping} for beneficiaries: ${settling}${more}. If not, give the column the role "ignore".`;
  }
}
