// The right result of each hard file, by the start of its folder's name.
const ALL = 'B1 B2 B3 B4';
const asOf = '2026-12-21';
const INDIA = { country: 'IN' };
const spansZero = ({ low, high }) => low < 0 && high > 0;
const namesWomen = ({ entries }) =>
  entries.every(({ name, phone }) => name.endsWith(' Test') && phone.includes('900001'));

export const CASES = {
  '01a': { lists: 'B1 B3 B4', says: /held off lists, as "date_of_death"/ },
  '01b': { lists: 'B1 B3 B4', says: /held off lists, as "optout_time"/ },
  '01c': { lists: 'B1' },
  '01f': { lists: 'B1 B4' },
  '01g': { lists: 'B1 B3 B4' },
  '02a': { does: 'train', says: /^(?=.*follow_up_result)(?=.*do not show that calls help)/s },
  '02c': {
    does: 'audit',
    says: /weeks_listened/,
    also: ({ effect }) => effect.effects.at(-1).callEffect.estimate > 0.2,
  },
  '03a': { settings: { asOf }, states: '1 0 0 0' },
  '03b': { settings: { asOf }, states: '0 0 1 1' },
  '03d': { settings: { asOf }, states: '1 0 0 1' },
  '04a': { settings: { cooldown: 2 }, lists: 'B2 B3 B4' },
  '05a': { lists: ALL, also: namesWomen },
  '05c': { lists: ALL },
  '05e': { states: '0 0 1 1', reads: { period: ['date'] } },
  '06a': { settings: { sheet: 'December' }, asks: /no "id" column/ },
  '06b': { lists: 'B1 B3 B4' },
  '07a': { lists: ALL },
  // B4's cell holds 1 December 2026. Swapped back, that is 12 January 2026, so she has ended either way.
  '07c': {
    lists: 'B1 B2 B3',
    says: /"ends_on" has dates whose day and month a spreadsheet had swapped/,
  },
  '07d': {
    settings: { cooldown: 3 },
    also: ({ entries }) => !entries.some(({ id }) => ['B2', 'B3'].includes(id)),
  },
  '07e': { settings: { asOf }, states: '0 0 1 1' },
  '07f': { asks: /calendar to ethiopian/ },
  '08a': { lists: 'B1' },
  '09a': { reads: { 'left out': ['MCTS_ID_No', 'UID No', 'Husband Mobile'] } },
  '09c': { reads: { 'left out: it holds dates': ['DOB', 'LMP', 'Delivery Date', 'EDD'] } },
  '09d': {
    also: ({ said }) => said.includes('left out: it holds dates') && !said.includes(': number'),
  },
  '09e': {
    does: 'train',
    reads: { 'left out': ['Observation'] },
    also: ({ model }) => !/ravi/i.test(model),
  },
  '09f': { also: ({ said }) => said.includes('left out') && !/: (?:number|category)/.test(said) },
  '10a': { lists: 'B2 B3' },
  '11a': { lists: ALL },
  '11c': {
    mapping: { columns: [{ header: 'URN:Tel', role: 'phone' }] },
    also: ({ entries }) => entries.some(({ phone }) => phone.endsWith('0037')),
  },
  '12a': { reads: { number: ['Age', 'Weight', 'Gestation'] } },
  '12b': { reads: { number: ['income'] }, says: /"age" is 999.*"parity" is -99/s },
  '13a': { lists: ALL, reads: { number: ['age'] } },
  '14a': { lists: ALL, also: namesWomen },
  '15a': {
    does: 'audit',
    settings: { timeZone: 'Asia/Kolkata', ...INDIA },
    also: ({ effect }) => spansZero(effect.callEffect),
  },
  '16a': { settings: { seenWithin: 4, asOf: '2026-12-01', ...INDIA }, lists: 'P2 P3' },
  '17a': { settings: { budget: 2 }, lists: 'B1 B2' },
  '17b': { asks: /a year away from the others/ },
  '17c': {
    settings: { weekStart: 'sunday', cooldown: 1 },
    asks: /ISO week or an epidemiological one/,
  },
  '18a': { asks: /is also in row 2/ },
  '19a': { asks: /calendar to bikram-sambat/ },
};
