import { Languages } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { chooseLanguage, LANGUAGES } from './i18n';

export function LanguageChoice(): ReactNode {
  const { t, i18n } = useTranslation();
  return (
    <label className="language-choice">
      <Languages />
      <select
        aria-label={t('language.choose')}
        value={i18n.language}
        onChange={({ target }) => chooseLanguage(target.value)}
      >
        {LANGUAGES.map(({ code, words }) => (
          <option key={code} value={code} lang={code}>
            {words.language.name}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Says who translated the words on the screen, where the language file says so. */
export function TranslationCredit(): ReactNode {
  const credit = useTranslation().t('language.credit');
  return credit && <p className="small muted centred">{credit}</p>;
}
