import type { Mapping } from '../settings.js';
import type { Kind, Role } from './roles.js';

/** The export of a known system: a mapping, and how to know it. Headers are given as keys. */
export interface Layout extends Mapping {
  readonly name: string;
  readonly kinds: readonly Kind[];
  /** Headers that must all be there, or a pattern that one must fit. */
  readonly signature: readonly string[] | RegExp;
  /** The id column, unless one is called just that. */
  readonly id?: string;
  /** The system's own columns, as written. */
  readonly ignored?: RegExp;
  /** What comes before a column's own name, such as its groups. */
  readonly prefix?: RegExp;
}

function all(role: Role, keys: string): Record<string, Role> {
  return Object.fromEntries(keys.split(' ').map((key) => [key, role]));
}

const KILKARI_STATUS = {
  '1001': 'connected',
  '2000': 'not attempted',
  '2001': 'busy',
  '2002': 'no answer',
  '2003': 'switched off',
  '2004': 'invalid number',
  '2005': 'failed',
  // The network refused it for do-not-disturb, so it was never placed.
  '3001': 'not attempted',
};
/** An export may catch a call that is still going on. */
const UNFINISHED = { status: { ringing: 'pending', 'in-progress': 'pending' } };
/** Twilio could not tell a person from a machine, so the status stands. */
const UNDETECTED = { answeredby: { unknown: '' } };

export const LAYOUTS: readonly Layout[] = [
  {
    // The service's download, mended and sent back.
    name: 'bad rows',
    kinds: ['beneficiaries'],
    signature: ['row', 'column', 'problem'],
    columns: all('ignore', 'row column problem'),
  },
  {
    name: 'mMitra',
    kinds: ['beneficiaries'],
    signature: ['userid', 'enrollgestage'],
    columns: all('category', 'language education phoneowner callslots channeltype incomebracket'),
  },
  {
    name: 'mMitra',
    kinds: ['listening'],
    signature: ['userid', 'startdatetime', 'duration'],
    columns: all('ignore', 'callstatus dropreason id'),
  },
  {
    name: 'Kilkari',
    kinds: ['listening', 'calls'],
    signature: ['msisdn', 'msgplaystarttime', 'msgplayendtime'],
    // A call's duration includes the greeting before the message.
    columns: all('ignore', 'id duration callduration'),
    values: { callstatus: KILKARI_STATUS },
  },
  {
    // It has no register, so its log serves as one.
    name: 'Kilkari',
    kinds: ['beneficiaries'],
    signature: ['msisdn', 'msgplaystarttime', 'msgplayendtime'],
    columns: { msisdn: 'phone' },
    ignored: /^/,
  },
  {
    name: 'Exotel',
    kinds: ['listening', 'calls'],
    signature: ['to', 'status', 'starttime', 'conversationduration'],
    columns: { to: 'phone', id: 'ignore' },
    values: UNFINISHED,
  },
  {
    name: 'Twilio',
    kinds: ['listening', 'calls'],
    signature: ['to', 'status', 'starttime', 'duration'],
    columns: { to: 'phone', id: 'ignore' },
    values: { ...UNFINISHED, ...UNDETECTED },
  },
  {
    name: 'Simple',
    kinds: ['beneficiaries'],
    signature: ['simplepatientid'],
    columns: { preferredfacilityname: 'site' },
    // It leaves the status of an inactive patient blank.
    values: { patientstatus: { '': 'closed' } },
  },
  {
    name: 'CommCare',
    kinds: ['beneficiaries'],
    signature: ['caseid'],
    id: 'caseid',
    ignored:
      /^(?:number|case_link|case_type|external_id|owner_id|user_id|indices\..*|(?:closed|opened|last_modified|server_last_modified)_(?:by.*|on)|(?:closed|last_modified|server_last_modified)_date)$/i,
  },
  {
    name: 'RapidPro',
    kinds: ['beneficiaries'],
    signature: ['contactuuid'],
    id: 'contactuuid',
    columns: all('ignore', 'createdon lastseenon'),
    ignored: /^urn:(?!tel|whatsapp)/i,
    prefix: /^field: */i,
  },
  {
    name: 'ODK Central',
    kinds: ['beneficiaries'],
    signature: ['key', 'submitterid'],
    id: 'key',
    // The case matters: Status is the submission's, and status would be the form's own question.
    ignored:
      /^(?:meta-.*|SubmissionDate|Submitter(?:ID|Name)|Attachments(?:Present|Expected)|Status|ReviewState|DeviceID|Edits|FormVersion|start|end|today)$/,
    prefix: /^.*-/,
  },
  {
    name: 'ODK Central',
    kinds: ['beneficiaries'],
    signature: /^(?:KEY|__id)$/,
    columns: { label: 'ignore' },
    ignored: /^(?:__(?!id$)|meta-|SubmissionDate$)/,
    prefix: /^.*-/,
  },
  {
    name: 'KoboToolbox',
    kinds: ['beneficiaries'],
    signature: /^_(?:id|uuid|submission_time)$/i,
    ignored: /^(?:_(?!id$|uuid$)|meta\/|(?:start|end|today|deviceid|username|phonenumber)$)/i,
    prefix: /^.*\//,
  },
];

/** Ids that a system gives its own records. A column that the program calls an id comes first. */
export const SYSTEM_ID = /^(?:KEY|__?id|_uuid)$/i;
