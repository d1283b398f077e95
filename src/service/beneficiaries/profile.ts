import type { Beneficiary as FileRow } from '../../files/beneficiaries.js';
import { isoDate } from '../../files/cells/dates.js';
import type { Dated } from '../../files/cells/periods.js';
import { DAY_MS } from '../platform/clock.js';
import type { Beneficiary } from './beneficiary.entity.js';

const FIELDS = [
  'name',
  'phone',
  'site',
  'worker',
  'trialArm',
  'fileStatus',
  'enrolledOn',
  'endsOn',
] as const;

/** What files can say about a person. In one file's statement, null means that it said nothing. */
export type Profile = Pick<Beneficiary, (typeof FIELDS)[number] | 'features'>;

export const BLANK_PROFILE: Profile = {
  name: null,
  phone: null,
  site: null,
  worker: null,
  trialArm: null,
  fileStatus: null,
  enrolledOn: null,
  endsOn: null,
  features: {},
};

function datedText(dated: Dated | null): string | null {
  return dated && ('day' in dated ? isoDate(dated.day) : String(dated.period));
}

export function datedOf(text: string | null): Dated | null {
  if (text === null) return null;
  return /^-?\d+$/.test(text) ? { period: Number(text) } : { day: Date.parse(text) / DAY_MS };
}

export function profileOf(row: FileRow, featureNames: readonly string[]): Profile {
  const { name, phone, site, worker, trialArm, status: fileStatus } = row;
  const cells = featureNames.map((feature, i) => [feature, row.features[i]] as const);
  const features = Object.fromEntries(cells.filter(([, text]) => text !== ''));
  const dates = { enrolledOn: datedText(row.enrolledOn), endsOn: datedText(row.endsOn) };
  return { name, phone, site, worker, trialArm, fileStatus, ...dates, features };
}

/** What a whole register says of someone who is missing from it. */
export const MISSING: Profile = { ...BLANK_PROFILE, fileStatus: 'suspended' };

/** Only the active are suspended, and any later word of them brings them back. */
function statusAfter(
  earlier: Profile['fileStatus'],
  later: Profile['fileStatus'],
): Profile['fileStatus'] {
  if (later === 'suspended') return (earlier ?? 'active') === 'active' ? later : earlier;
  return later ?? (earlier === 'suspended' ? null : earlier);
}

/** A later statement never blanks what it does not mention. */
export function overlaid(earlier: Profile, later: Profile): Profile {
  const profile = { ...BLANK_PROFILE, features: { ...earlier.features, ...later.features } };
  for (const field of FIELDS) Object.assign(profile, { [field]: later[field] ?? earlier[field] });
  return { ...profile, fileStatus: statusAfter(earlier.fileStatus, later.fileStatus) };
}

export function sameProfile(a: Profile, b: Profile): boolean {
  const names = Object.keys(a.features);
  return (
    FIELDS.every((field) => a[field] === b[field]) &&
    names.length === Object.keys(b.features).length &&
    names.every((name) => a.features[name] === b.features[name])
  );
}
