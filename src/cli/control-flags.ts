import { Option } from 'commander';
import {
  armsInWords,
  checkNamedControls,
  distinctArms,
  inControlArms,
} from '../engine/validity/control-arms.js';
import { levelOf } from '../files/cells/text.js';
import { collect } from './flags.js';
import type { Inputs } from './inputs.js';

export interface ControlOptions {
  readonly control?: string[];
  readonly callEveryArm?: boolean;
}

export function controlFlags(): Option[] {
  return [
    new Option(
      '--control <arm>',
      'a trial_arm that is never listed, besides any whose name says control; may be repeated',
    ).argParser(collect),
    new Option('--call-every-arm', 'no trial_arm is kept from calls').conflicts('control'),
  ];
}

/** Not 0 for each person in a control arm. It says on standard error which arms those are. */
export function controlsIn({ details }: Inputs, options: ControlOptions): Uint8Array {
  const { trialArm: arms = [] } = details;
  const rule = { named: options.callEveryArm ? [] : options.control, levelOf };
  checkNamedControls(arms, rule);
  const controls = inControlArms(arms, rule);
  const kept = arms.filter((_, person) => controls[person]);
  if (kept.length > 0) {
    const names = armsInWords(distinctArms(kept, rule));
    console.error(`Kept from calls as the trial's control: ${kept.length} in ${names}.`);
  }
  return controls;
}
