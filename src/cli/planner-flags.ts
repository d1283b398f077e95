import { InvalidArgumentError, Option } from 'commander';
import type { OtherAction } from '../engine/contracts/actions.js';
import { collectPair, numberIn } from './flags.js';

function collectAction(text: string, earlier: OtherAction[] = []): OtherAction[] {
  const at = text.lastIndexOf('=');
  const [name, cost] = [text.slice(0, at).trim(), numberIn(text.slice(at + 1))];
  if (at < 0 || name === '' || Number.isNaN(cost)) {
    throw new InvalidArgumentError('Write it as name=cost, such as SMS=0.1. A call costs 1.');
  }
  return [...earlier, { name, cost }];
}

/** Gives `otherAction`, which `actionSettings` takes. */
export function otherActionFlag(): Option {
  return new Option(
    '--other-action <name=cost>',
    "the history's action 2, and its cost in calls; repeat it for 3 and up",
  ).argParser(collectAction);
}

export function plannerOptionFlag(): Option {
  return new Option(
    '--planner-option <name=value>',
    "one of the planner's options; may be repeated",
  ).argParser(collectPair);
}
