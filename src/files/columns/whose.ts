function among(list: string): (word: string) => boolean {
  const words = new Set(list.split(' '));
  return (word) => words.has(word);
}

/** Words of a header that say whom its column is about. */
export const isHerself = among(
  'woman women mother mom maternal pw patient beneficiary client participant subscriber member person respondent her own',
);
export const isHerChild = among(
  'baby child children infant newborn neonatal neonate fetal foetal fetus foetus',
);
export const isRelative = among(
  'husband wife spouse partner father parent parents guardian caregiver caretaker relative kin sibling ' +
    'law neighbour neighbor supporter buddy marital household head emergency',
);
export const isStaff = among(
  'chw chv hew asha anm aww worker nurse midwife doctor counsellor counselor enumerator interviewer ' +
    'supervisor volunteer staff agent officer provider facility clinic',
);

export function isSomeoneElse(word: string): boolean {
  return isHerChild(word) || isRelative(word) || isStaff(word);
}
