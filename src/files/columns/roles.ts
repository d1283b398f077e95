export const KINDS = ['beneficiaries', 'history', 'listening', 'calls'] as const;
export type Kind = (typeof KINDS)[number];

const ID =
  'id beneficiaryid userid participantid patientid personid motherid clientid memberid ' +
  'subscriberid caseid contactuuid simplepatientid uuid';
const PHONE =
  'phone phonenumber phoneno mobile mobilenumber mobileno mobilephone msisdn telephone tel ' +
  'cellphone contactnumber contactno contactphonenumber patientphonenumber urntel';
const LOG_KEYS = {
  id: 'beneficiaryid userid participantid patientid personid motherid caseid contactuuid id',
  phone: `${PHONE} to tonumber callednumber`,
};
const TIME =
  'time datetime timestamp starttime startdatetime callstarttime calltime calledat startedat start';
const DATE = 'date calldate interventiondate startdate day';
const RESULT = 'reached answered connected success interventionsuccess outcome result';

/** Each kind's fields, and the headers that mean them, best first. Only letters and digits count. */
export const FIELDS = {
  beneficiaries: {
    id: ID,
    name: 'name fullname beneficiaryname patientname mothername clientname participantname casename',
    phone: PHONE,
    worker: 'worker healthworker workername workerid caller assignedto chw asha ownername',
    site: 'site sitename siteid facility facilityname clinic clinicname assignedfacilityname',
    status: 'status beneficiarystatus patientstatus enrolmentstatus enrollmentstatus',
    opted_out: 'optedout optout donotcall unsubscribed',
    deceased: 'deceased dead died patientdied',
    closed: 'closed',
    enrolled_on:
      'enrolledon enrolmentdate enrollmentdate dateofenrolment dateofenrollment dateenrolled ' +
      'enrolledat registrationdate dateofregistration registeredon startdate openeddate dateopened',
    ends_on: 'endson enddate exitdate completiondate',
    trial_arm: 'trialarm studyarm treatmentarm trialgroup studygroup arm',
  },
  history: {
    id: ID,
    period: 'period week isoweek weekstart weekstarting weekof weeknumber weekno date',
    state: 'state engagementstate engaged engagement listened',
    action: 'action called call intervention treatment',
    propensity: 'propensity propensity1 propensityscore probability',
    reached: 'reached answered connected',
  },
  listening: {
    ...LOG_KEYS,
    time: TIME,
    date: DATE,
    seconds:
      'seconds secondslistened listenedseconds listeningtime listenduration talktime billsec ' +
      'conversationduration duration callduration durationseconds durationsec durations ' +
      'minutes durationminutes durationmin durationms',
    play_start: 'msgplaystarttime playstart playstarttime answertime answeredat',
    play_end: 'msgplayendtime playend playendtime endtime enddatetime callendtime endedat end',
    reached: `${RESULT} callstatus status`,
  },
  calls: { ...LOG_KEYS, time: TIME, date: DATE, reached: `${RESULT} callstatus status` },
} as const satisfies Record<Kind, Record<string, string>>;

export type Field = { [K in Kind]: keyof (typeof FIELDS)[K] }[Kind];

/** `feature` leaves the kind to the values. An `audit` column is never shown to a model. */
export const FEATURE_ROLES = ['feature', 'category', 'number', 'audit'] as const;
export type Role = Field | (typeof FEATURE_ROLES)[number] | 'covariate' | 'ignore';

/** A file needs one field out of each group. */
export const NEEDS: Record<Kind, readonly (readonly Field[])[]> = {
  beneficiaries: [['id', 'phone']],
  history: [['id'], ['period'], ['state']],
  listening: [
    ['id', 'phone'],
    ['time', 'date', 'play_start'],
    ['seconds', 'play_end'],
  ],
  calls: [
    ['id', 'phone'],
    ['time', 'date'],
  ],
};

export function fieldsOf(kind: Kind): Field[] {
  return Object.keys(FIELDS[kind]) as Field[];
}

/** What a mapping may say of a column. */
export function rolesOf(kind: Kind): Role[] {
  const others = { beneficiaries: FEATURE_ROLES, history: ['covariate'] as const };
  return [...fieldsOf(kind), ...(kind in others ? others[kind as 'history'] : []), 'ignore'];
}
