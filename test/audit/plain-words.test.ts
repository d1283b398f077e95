import { describe, expect, it } from 'vitest';
import { audit } from '../../src/engine/workflows/audit.js';
import { auditPage } from '../../src/files/audit/page.js';
import { viewerCopy } from '../../src/service/audits/viewer-copy.js';
import { byPerson, program } from './programs.js';

const JARGON =
  /propensit|transition|covariate|overlap|baseline|\bstates?\b|\bfeatures?\b|effective sample|doubly robust|regression|least.squares|p-value|t test|HC1|cluster|\bfolds?\b|\bseed\b|\bbounds\b|randomised|logged/gi;

const PEOPLE = 600;
const trialArm = byPerson(PEOPLE, (person) => (person % 2 ? 'called' : 'control'));

/** Between them, they bring out every caveat on a call's effect and on a trial. */
const AUDITS = {
  'calls that staff chose, some of them nearly always': () =>
    audit(
      program({
        logged: false,
        call: ({ state, called }) => (called ? 0.995 : state ? 0.03 : 0.1),
      }),
    ),
  'few people, whose results go missing after calls': () =>
    audit(program({ people: 90, periods: 5, lost: ({ called }) => 0.5 * called })),
  'too few calls': () => audit(program({ people: 30, periods: 3, call: () => 0.02 })),
  'a trial with gaps': () =>
    audit(program({ call: ({ person }) => (person % 2 ? 0.4 : 0), lost: () => 0.3 }), {
      trialArm,
      control: 'control',
      start: 1,
      end: 4,
    }),
};

const textOf = (page: string): string => page.replace(/<style>.*?<\/style>|<[^>]*>/gs, ' ');

describe("a viewer's audit", () => {
  it.each(Object.entries(AUDITS))('of %s needs no training to read', async (_, run) => {
    const copy = viewerCopy({ auditId: 'one', figures: JSON.stringify(await run()) }, 'secret');
    expect(copy.warnings.length).toBeGreaterThan(1);
    expect(textOf(auditPage(copy)).match(JARGON)).toBeNull();
  });
});

it("keeps the statistical method in an analyst's report", async () => {
  const text = textOf(auditPage(await AUDITS['a trial with gaps']()));
  expect(text).toMatch(/p-value.*For a statistician.*doubly robust.*HC1/s);
});
