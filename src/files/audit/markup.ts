/** Markup that is safe to put in a page. Only `html` makes it, and that escapes all text. */
class Markup {
  constructor(readonly text: string) {}
}
export type { Markup };

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function written(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === null || content === undefined) return '';
  if (typeof content === 'object') return content.map(written).join('');
  // A stray mark of direction in a name would turn the figures after it around.
  const plain = String(content).replace(/[\u202a-\u202e\u2066-\u2069]/g, '');
  return plain.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  const text = parts.map((part, k) => part.replace(/\n\s+/g, '\n') + written(contents[k]));
  return new Markup(text.join(''));
}
