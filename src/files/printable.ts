/** What a terminal would obey and not show: escapes, returns, and changes of direction. */
const CONTROL = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
const LINE_OR_CELL = /[^\n\t]+/g;

/** Control characters as JSON writes them, so that JSON on a terminal still means the same. */
export function printable(text: string): string {
  return text.replace(CONTROL, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The same, for text whose line breaks and tabs are its layout. */
export function printableLines(text: string): string {
  return text.replace(LINE_OR_CELL, printable);
}
