import i18next from 'i18next';
import { initReactI18next } from 'react-i18next';
import type english from './languages/en.json';

type Words = typeof english;

declare module 'i18next' {
  interface CustomTypeOptions {
    resources: { translation: Words };
  }
}

export const ENGLISH = 'en';
const CHOICE_KEY = 'callplan.language';

const files = import.meta.glob<Words>('./languages/*.json', { eager: true, import: 'default' });

/** One for each file in ./languages, which is named by its language's code. */
export const LANGUAGES = Object.entries(files).map(([path, words]) => ({
  code: path.replace(/^.*\/|\.json$/g, ''),
  words,
}));

export function preferredLanguage(): string {
  const wanted = [localStorage.getItem(CHOICE_KEY), ...navigator.languages];
  const known = wanted
    .flatMap((tag) => [tag, tag?.split('-')[0]])
    .find((tag) => LANGUAGES.some(({ code }) => code === tag));
  return known ?? ENGLISH;
}

export function chooseLanguage(code: string): void {
  localStorage.setItem(CHOICE_KEY, code);
  void i18next.changeLanguage(code);
}

i18next.on('languageChanged', (code) => {
  document.documentElement.lang = code;
  document.documentElement.dir = i18next.dir(code);
});

void i18next.use(initReactI18next).init({
  lng: preferredLanguage(),
  fallbackLng: ENGLISH,
  resources: Object.fromEntries(LANGUAGES.map(({ code, words }) => [code, { translation: words }])),
  initAsync: false,
  // React escapes text itself.
  interpolation: { escapeValue: false },
});
