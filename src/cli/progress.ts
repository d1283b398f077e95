import type { Progress } from '../engine/contracts/learner.js';
import { rewriteLine } from './terminal.js';

const BAR_WIDTH = 30;
/** Where there is no terminal, a line is written for each such share of the work. */
const LOG_STEP = 0.25;

export interface ProgressDisplay {
  readonly update: (progress: Progress) => void;
  readonly close: () => void;
}

/** Shows progress on standard error: a bar on a terminal, and a few plain lines in a log. */
export function showProgress(label: string): ProgressDisplay {
  if (!process.stderr.isTTY) {
    let logged = -1;
    return {
      update({ done }) {
        const step = Math.floor(done / LOG_STEP);
        if (step > logged) console.error(`${label}: ${100 * step * LOG_STEP}%`);
        logged = Math.max(logged, step);
      },
      close: () => undefined,
    };
  }
  return {
    update({ stage, done }) {
      const bar = '#'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
      rewriteLine(`${label} [${bar}] ${Math.round(100 * done)}% ${stage}`);
    },
    close() {
      rewriteLine('');
    },
  };
}
