import type { Audit } from '../../engine/workflows/audit.js';
import type { ActionAudit } from '../../engine/workflows/audit/actions.js';
import { figure } from '../../engine/workflows/audit/words.js';
import { html } from './markup.js';
import type { Content } from './markup.js';
import { bullets, named, section, table, withRange } from './parts.js';

function rowOf({ name, cost, listed, reached, effects }: ActionAudit): Content[] {
  const next = effects.at(0);
  return [
    named(name),
    cost === null ? '–' : String(cost),
    figure(listed),
    figure(reached),
    withRange(next?.listedEffect ?? null, 100),
    cost === null ? '–' : withRange(next?.listedEffect ?? null, 100 / cost),
    withRange(next?.averageEffect ?? null, 100),
  ];
}

export function actionsSection({ actions, coverage: { unit } }: Audit): Content {
  if (!actions) return false;
  const caveats = actions
    .slice(1)
    .flatMap(({ name, warnings }) => warnings.map((warning) => [named(name), `: ${warning}`]));
  return section(
    'Each action, against doing nothing',
    `Extra engaged ${unit}s in the next ${unit}, with 95% intervals. Each action went to different people, so go by the average person to compare two. Elsewhere in this report, effects are those of calls alone, and counts of listings take in every action.`,
    table(
      [
        '',
        'Cost in calls',
        'Listed',
        'Reached',
        'Per 100 listed',
        'For the cost of 100 calls',
        'Per 100 average people',
      ],
      [{ rows: actions.map(rowOf) }],
    ),
    caveats.length > 0 && [
      html`<p class="note">In these caveats, a “call” is the action named.</p>`,
      bullets(caveats),
    ],
  );
}
