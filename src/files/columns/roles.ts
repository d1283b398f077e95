export const KINDS = ['beneficiaries', 'history', 'listening', 'calls'] as const;
export type Kind = (typeof KINDS)[number];

const PERSON_ID =
  'beneficiaryid userid participantid patientid personid motherid clientid memberid subscriberid';
const ID = `id > ${PERSON_ID} > caseid contactuuid simplepatientid > uuid`;
const PHONE =
  'phone > phonenumber phoneno mobile mobilenumber mobileno mobilephone msisdn telephone tel ' +
  'cellphone contactnumber contactno contactphonenumber urntel';
const LOG = {
  id: `${PERSON_ID} > caseid contactuuid > id`,
  phone: `${PHONE} > to tonumber callednumber`,
  from: 'from > fromnumber callerid callernumber',
  direction: 'direction calldirection calltype callkind type',
  time: 'time > starttime startdatetime callstarttime calltime calledat startedat start > datetime timestamp',
  date: 'date > calldate interventiondate startdate > day',
  reached:
    'reached > answered connected success interventionsuccess > outcome result > callstatus > status',
};

/**
 * Each kind's fields, and the headers that mean them. Only letters and digits count. Those before
 * a > have a better claim than those after it.
 */
export const FIELDS = {
  beneficiaries: {
    id: ID,
    name: 'name > fullname > casename',
    given_name: 'givenname firstname forename',
    family_name: 'familyname lastname surname',
    phone: `${PHONE} > urnwhatsapp whatsapp whatsappnumber`,
    worker:
      'worker > healthworker > workername > workerid > caller > assignedto > chw > asha > ownername',
    site: 'site > sitename > siteid > facility > facilityname > clinic > clinicname > assignedfacilityname',
    status: 'status > beneficiarystatus patientstatus enrolmentstatus enrollmentstatus',
    opted_out: 'optedout optout donotcall unsubscribed',
    bereaved: 'bereaved',
    deceased: 'deceased patientdied',
    closed: 'closed',
    consent: '',
    stop: '',
    enrolled_on:
      'enrolledon > enrolmentdate enrollmentdate dateofenrolment dateofenrollment dateenrolled ' +
      'enrolledat registrationdate dateofregistration registeredon > startdate > openeddate dateopened',
    ends_on: 'endson > enddate exitdate completiondate',
    trial_arm: 'trialarm > studyarm treatmentarm trialgroup studygroup > arm',
  },
  history: {
    id: ID,
    period:
      'period > week isoweek epiweek epidemiologicalweek mmwrweek weekstart weekstarting weekof weeknumber weekno date',
    year: 'year isoyear epiyear mmwryear weekyear',
    state: 'state > engagementstate engaged engagement listened',
    action: 'action > called call intervention > treatment',
    propensity: 'propensity > propensity1 propensityscore > probability',
    reached: 'reached > answered connected',
  },
  listening: {
    ...LOG,
    seconds:
      'seconds > secondslistened listenedseconds listeningtime listenduration > talktime billsec ' +
      'conversationduration > duration callduration > durationseconds durationsec durations > ' +
      'minutes durationminutes durationmin > durationms',
    minutes: '',
    milliseconds: '',
    play_start: 'msgplaystarttime playstart playstarttime > answertime answeredat',
    play_end: 'msgplayendtime playend playendtime > endtime enddatetime callendtime endedat > end',
    amount: '',
  },
  calls: LOG,
} as const satisfies Record<Kind, Record<string, string>>;

export type Field = { [K in Kind]: keyof (typeof FIELDS)[K] }[Kind];

/** Columns that say who must not be called. */
export const STOP_ROLES: readonly Role[] = [
  'opted_out',
  'bereaved',
  'deceased',
  'closed',
  'consent',
  'stop',
];
/** The fields that each column with a claim holds. */
export const REPEATABLE: readonly Role[] = [...STOP_ROLES, 'direction'];

/** Whether a mapping may give a role to only one column. A log can have several results. */
export function isSingle(role: Role, kind: Kind): boolean {
  return (
    role in FIELDS[kind] && !REPEATABLE.includes(role) && (role !== 'reached' || kind === 'history')
  );
}

/**
 * `feature` leaves the kind to the values. An `audit` column is never shown to a model. `age` and
 * `weeks_since` make a number of a date. In a history, a `covariate` was known before its row's
 * action, and an `after` column was filled in later, so nothing reads it.
 */
export const FEATURE_ROLES = [
  'feature',
  'category',
  'number',
  'audit',
  'age',
  'weeks_since',
] as const;
export type Role = Field | (typeof FEATURE_ROLES)[number] | 'covariate' | 'after' | 'ignore';

/** `doubtful` asks for a look: the column holds people, or could not be told. */
export const CONFIDENCES = ['sure', 'likely', 'doubtful'] as const;
export type Confidence = (typeof CONFIDENCES)[number];

const FURTHER_ROLES: Record<Kind, readonly Role[]> = {
  beneficiaries: FEATURE_ROLES,
  history: ['covariate', 'after'],
  listening: [],
  calls: [],
};

const LOGGED: readonly Field[] = ['id', 'phone', 'from'];

/** A file needs one field out of each group. */
const NEEDS: Record<Kind | 'events', readonly (readonly Field[])[]> = {
  beneficiaries: [['id', 'phone']],
  history: [['id'], ['period'], ['state']],
  listening: [
    LOGGED,
    ['time', 'date', 'play_start'],
    ['seconds', 'minutes', 'milliseconds', 'play_end'],
  ],
  events: [LOGGED, ['time', 'date']],
  calls: [LOGGED, ['time', 'date']],
};

/** The first group of fields that is needed and absent. A wide history needs only an id. */
export function missingFrom(
  columns: readonly { role: Role }[],
  kind: Kind,
  wide: boolean,
  mapping?: { eventThresholds?: unknown },
): readonly Field[] | undefined {
  const needs = wide
    ? NEEDS.history.slice(0, 1)
    : NEEDS[mapping?.eventThresholds ? 'events' : kind];
  return needs.find((group) => !columns.some(({ role }) => group.some((field) => field === role)));
}

export function fieldsOf(kind: Kind): Field[] {
  return Object.keys(FIELDS[kind]) as Field[];
}

export function isFeatureRole(role: Role): boolean {
  return FEATURE_ROLES.some((one) => one === role);
}

/** What a mapping may say of a column. */
export function rolesOf(kind: Kind): Role[] {
  return [...fieldsOf(kind), ...FURTHER_ROLES[kind], 'ignore'];
}
