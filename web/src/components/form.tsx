// Forms that show each of a mutation's `userErrors` beside the field that it names.
import { createContext, h, type ComponentChildren, type VNode } from 'preact';
import { useContext, useEffect, useId, useRef, useState } from 'preact/hooks';
import { messageOf, Refused } from '../api/client.js';
import type { ProblemFragment } from '../api/generated.js';
import { useSession } from '../session.js';

export interface Values {
  text: (name: string) => string;
  file: (name: string) => File | undefined;
  has: (name: string) => boolean;
  /** Empties the form. */
  reset: () => void;
}

interface FormProps {
  action: (values: Values) => Promise<void>;
  children: ComponentChildren;
}

const FieldProblems = createContext<ProblemFragment[]>([]);

function valuesOf(form: HTMLFormElement, submitter: HTMLElement | null): Values {
  const data = new FormData(form, submitter);
  return {
    text: (name) => data.getAll(name).find((value) => typeof value === 'string') ?? '',
    file: (name) => data.getAll(name).find((value): value is File => isChosenFile(value)),
    has: (name) => data.has(name),
    reset: () => form.reset(),
  };
}

const isChosenFile = (value: unknown): boolean => value instanceof File && value.name !== '';

export function Form({ action, children }: FormProps): VNode {
  const ref = useRef<HTMLFormElement>(null);
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<unknown>();

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (busy || !ref.current) return;
    setBusy(true);
    setFailure(undefined);
    await action(valuesOf(ref.current, event.submitter)).catch(setFailure);
    setBusy(false);
  }

  useEffect(
    () => ref.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus(),
    [failure],
  );

  const problems = failure instanceof Refused ? failure.problems : [];
  const allHaveFields =
    problems.length > 0 &&
    problems.every(({ field }) => field?.[0] && ref.current?.elements.namedItem(field[0]));

  return (
    <form ref={ref} class="form" aria-busy={busy} onSubmit={(event) => void submit(event)}>
      {failure !== undefined && !allHaveFields && (
        <p class="notice problem" role="alert">
          {messageOf(failure)}
        </p>
      )}
      <FieldProblems.Provider value={allHaveFields ? problems : []}>
        {children}
      </FieldProblems.Provider>
    </form>
  );
}

interface FieldProps {
  /** The input field's name in the schema. */
  name: string;
  label: string;
  hint?: string;
  type?: 'text' | 'multiline' | 'email' | 'password' | 'date' | 'file';
  defaultValue?: string;
  autocomplete?: string;
  accept?: string;
  autofocus?: boolean;
  required?: boolean;
}

export function Field({ label, hint, type = 'text', autofocus, ...rest }: FieldProps): VNode {
  const id = useId();
  const problems = useContext(FieldProblems).filter(({ field }) => field?.[0] === rest.name);
  const problem = problems.map(({ message }) => message).join(' ');
  const note = problem || hint;
  const control = {
    ...rest,
    id,
    'aria-invalid': problem !== '',
    'aria-describedby': note && `${id}-note`,
  };

  // Browsers honour the autofocus attribute only once a page load.
  useEffect(() => {
    if (autofocus) document.getElementById(id)?.focus();
  }, []);

  return (
    <div class="field">
      <label for={id}>{label}</label>
      {type === 'multiline' ? (
        <textarea {...control} dir="auto" />
      ) : (
        h('input', { ...control, type })
      )}
      {note && (
        <small id={`${id}-note`} role={problem ? 'alert' : undefined}>
          {note}
        </small>
      )}
    </div>
  );
}

export function CurrentPassword({ name = 'password' }: { name?: string }): VNode {
  const { viewer } = useSession();
  return (
    <>
      {/* Tells a password manager whose password this is. */}
      <input hidden readOnly autocomplete="username" value={viewer?.user.username} />
      <Field
        name={name}
        label="Current password"
        type="password"
        autocomplete="current-password"
        required
      />
    </>
  );
}

export function NewPassword({ name = 'newPassword', label = 'New password' }): VNode {
  return (
    <Field
      name={name}
      label={label}
      hint="At least 8 characters."
      type="password"
      autocomplete="new-password"
      required
    />
  );
}
