import { useEffect, useEffectEvent } from 'react';

/** The state of the one extra entry that the history has while anything is open over the page. */
const COVERED = 'covered';

/** What Back should close, topmost last. */
let closers: (() => void)[] = [];
let steppingBack = false;

function matchHistory(): void {
  const isWanted = closers.length > 0;
  // A step back takes a moment, and this is called again when it is done.
  if (steppingBack || isWanted === (history.state === COVERED)) return;
  steppingBack = !isWanted;
  if (isWanted) history.pushState(COVERED, '');
  else history.back();
}

addEventListener('popstate', () => {
  if (!steppingBack) closers.pop()?.();
  steppingBack = false;
  matchHistory();
});

/** While `isOpen`, the browser's Back calls `close`, and does not leave the page. */
export function useBackButton(isOpen: boolean, close: () => void): void {
  const onBack = useEffectEvent(close);
  useEffect(() => {
    if (!isOpen) return undefined;
    const closer = (): void => onBack();
    closers.push(closer);
    matchHistory();
    return () => {
      closers = closers.filter((other) => other !== closer);
      matchHistory();
    };
  }, [isOpen]);
}
