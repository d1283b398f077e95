/** MurmurHash3's finaliser: each bit of the input reaches every bit of the output. */
function avalanche(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** 32 bits. Seeds and saved models depend on these exact values. */
export function hash(text: string, salt: number): number {
  let word = avalanche(salt);
  for (let i = 0; i < text.length; i++) word = avalanche(word + text.charCodeAt(i) + 0x9e3779b9);
  return word;
}

export function checksum(text: string): string {
  return [1, 2].map((salt) => (hash(text, salt) >>> 0).toString(16).padStart(8, '0')).join('');
}
