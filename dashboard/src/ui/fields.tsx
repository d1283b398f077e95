import { Field } from '@base-ui/react/field';
import type { ComponentProps, ReactNode } from 'react';
import { useTranslation } from 'react-i18next';

interface FrameProps {
  readonly name: string;
  readonly label: string;
  readonly hint?: string;
  readonly optional?: boolean;
}

function Frame({
  name,
  label,
  hint,
  optional,
  children,
}: FrameProps & { children: ReactNode }): ReactNode {
  const { t } = useTranslation();
  return (
    <Field.Root name={name} className="field">
      <Field.Label className="label">
        {label}
        {optional && <span className="optional"> ({t('common.optional')})</span>}
      </Field.Label>
      {children}
      {hint && <Field.Description className="small muted">{hint}</Field.Description>}
      <Field.Error className="small fault" />
    </Field.Root>
  );
}

type InputProps = FrameProps &
  Omit<ComponentProps<typeof Field.Control>, 'defaultValue'> & {
    readonly initial?: string | number | null;
  };

export function TextField({
  name,
  label,
  hint,
  optional,
  initial,
  ...input
}: InputProps): ReactNode {
  return (
    <Frame {...{ name, label, hint, optional }}>
      <Field.Control
        className="input"
        required={!optional}
        defaultValue={initial ?? ''}
        {...input}
      />
    </Frame>
  );
}

export function NumberField(props: InputProps): ReactNode {
  return <TextField type="number" min={0} {...props} />;
}

export function LinesField({ rows = 3, ...props }: InputProps & { rows?: number }): ReactNode {
  return <TextField render={<textarea rows={rows} dir="auto" />} {...props} />;
}

export type Choice = readonly [value: string, label: string];

/** Labels by value; or a list, where the order must be kept. */
export type Choices = Readonly<Record<string, string>> | Choice[];

export function Options({ choices }: { choices: Choices }): ReactNode {
  const pairs = Array.isArray(choices) ? choices : Object.entries(choices);
  return pairs.map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));
}

export function SelectField({
  choices,
  initial,
  ...props
}: InputProps & { choices: Choices }): ReactNode {
  const select = (
    <select>
      <Options choices={choices} />
    </select>
  );
  const first = Array.isArray(choices) ? choices.at(0)?.[0] : Object.keys(choices).at(0);
  return <TextField render={select} required={false} initial={initial ?? first} {...props} />;
}

type CheckProps = Omit<FrameProps, 'optional'> & ComponentProps<'input'>;

export function CheckField({ label, hint, ...input }: CheckProps): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      <span>
        <bdi>{label}</bdi>
        {hint && <span className="small muted block">{hint}</span>}
      </span>
    </label>
  );
}

interface ChecksProps extends Omit<FrameProps, 'optional'> {
  readonly choices: Choice[];
  readonly initial?: readonly string[];
}

export function ChecksField({ name, label, hint, choices, initial = [] }: ChecksProps): ReactNode {
  return (
    <fieldset>
      <legend className="label">{label}</legend>
      {hint && <p className="small muted">{hint}</p>}
      <div className="checks">
        {choices.map(([value, text]) => (
          <CheckField
            key={value}
            name={name}
            value={value}
            label={text}
            defaultChecked={initial.includes(value)}
          />
        ))}
      </div>
    </fieldset>
  );
}
