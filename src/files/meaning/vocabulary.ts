import type { Status } from '../../engine/cohort/people.js';

/** Patterns, with spaces between them. The words of languages other than English are model-translated. */
export type Vocabulary = Partial<Record<Status, string>>;

/** These suggest a stop wherever they stand. A * is any run of letters, and a _ an optional space. */
export const STRONG: Vocabulary = {
  bereaved:
    '*miscar* *still_birth* *still_born* *abortion* abort[ou]s? avortement bereave* iufd macerated ' +
    '(?:pregnancy|baby|child|fo?etal|infant)_(?:loss|lost|terminat*|ended) ' +
    '(?:lost|loss_of|termination_of)_(?:her|the)?_(?:baby|child|pregnancy) ' +
    'fausse_couche mort_nee? mortinato natimorto fehlgeburt totgeburt keguguran lahir_mati ' +
    '*haribika garbha?pa+t गर्भपा* গর্ভপাত اجهاض выкидыш',
  deceased:
    '*death* *deceas* dead died demise* mortality passed_away is_no_more expired_on ' +
    '(?:pt|patient|mother|baby|child|she|woman)_(?:has|had)?_(?:expired|passed$) funeral burial buried ' +
    'deces decedee? morte muert[eoa] fall?ec* obito defuncion kifo *fariki* marehemu meninggal wafat ' +
    'kematian verstorben todes* mrit mr[iu]tyu मृत(?:्यु|क)? मौत निधन मयत মৃত* وفا[ةت] متوف* ሞት умер умерла смерт* *死亡*',
  opted_out:
    '*opt(?:ed|ing|s)?_out* *unsubscrib* *do_not_(?:call|contact|phone|ring)* don_t_(?:call|contact|ring) ' +
    '(?:not_to|never)_(?:call|contact) stop_(?:calling|calls|messages) no_(?:more|further)_(?:calls?|contact) ' +
    '(?:not|t|no_longer)_wants?_(?:(?:any|more|the|our|to|be|get|receive)_){0,3}(?:call|messag|sms|contact)* ' +
    '(?:asked|requested|wants?|wishes)_(?:us)?_to_(?:stop|be_removed|leave|quit|withdraw) ' +
    'withdr[ae]wn? revoked not_interested black_list* ' +
    '(?:refused|declined|denied|no)_consent consent_(?:refused|declined|denied|withdrawal) ' +
    'desabonn* desinscri* ne_pas_appeler no_llamar nao_ligar *jiondoa कॉल_न(?:हीं)?',
  completed: '(?:is|date)?voided* entered_in_error test_record',
};

/** These do when they are all that a header or a cell says. */
export const WHOLE: Vocabulary = {
  bereaved: 'mtp nnd fsb msb',
  deceased: 'rip dod mort morto maut expired',
  opted_out: 'dnc dnd donotdisturb unsub stop nocalls?',
  completed: 'void deleted duplicated? notapproved dummy',
};

/** These do as a whole header, or as a whole cell of a column that gives statuses. */
export const WEAK: Vocabulary = {
  bereaved: 'loss still aborted terminat(?:ed|ion) iud',
  opted_out:
    'stopped blocked refus(?:ed|al) declined denied withdrawal nocontact suppress(?:ed)? muted',
  moved: 'moved(?:out|away)? migrated relocated transfer(?:red)?(?:out)?',
  wrong_number: '(?:wrong|invalid)number',
  completed:
    'closed? closure completed? finished graduated exit(?:ed)? left leaving ended retired inactive notactive ' +
    'deactivat(?:ed|ion) disabled dropped(?:out)? dropout discontinu(?:ed|ation) cancell?ed removed ' +
    'archived exclu(?:ded?|sion) ineligible rejected suspended discharged? (?:dis|un)enroll?ed invalid',
};

/** A no under one of these suggests a stop. */
export const PERMITTING: Vocabulary = {
  deceased: 'alive surviv(?:ed|ing|al) vivante? viv[oa] jeevit जीवित',
  bereaved: 'livebirth bornalive',
  opted_out:
    'consent(?:ed|s|ement|imi?ento)? opt(?:ed)?in subscribed permission receive[sd]?(?:calls?|sms|messages?) (?:ok|may|can|willing|agreed?s?|wants?|allow(?:ed)?) ' +
    'contactable callable idhini ridhaa सहमति',
  completed: 'active enabled eligible valid approved enroll?ed',
};

/** Words that add nothing to "stopped" in a header such as "Date calls were stopped". */
export const FILLER = new Set(
  (
    'is was were has have had been be s the of on at by to for from in date dt time timestamp day when since ' +
    'reason reasons cause type code flag yn y n yes ind indicator status field group properties case record ' +
    'account contact contacted current currently latest final now call calls called calling phone sms ivr message ' +
    'messages service services program programme study subscription enrolment enrollment registration ' +
    'given obtained informed verbal written receive participate follow up'
  ).split(' '),
);
