import { ApiError, type DoorstepClient } from '@doorstep/sdk';
import { isRecord } from '@doorstep/kernel';
import { Button, Group, Modal, Stack, Text, TextInput } from '@mantine/core';
import { type ReactNode, useCallback, useRef, useState } from 'react';
import { saveFile } from '../../shared/browser.js';
import { useAction } from '../../shared/hooks.js';
import { Problem } from '../../shared/states.js';
import { useSession } from '../session.js';
import { fetchFile } from './files.js';
import { FormValues } from './form-values.js';

interface ActionDialogProps<T> {
  readonly label: string;
  /** What the button that opens the dialog says, if not the label. */
  readonly opener?: string;
  /** The dialog's title, and the button's name where the label alone would not say which row. */
  readonly title?: string;
  readonly about?: string;
  readonly look?: 'main' | 'plain' | 'row';
  readonly isGrave?: boolean;
  /** The fields stay as they opened, though their record loads again. See `FormValues.changes`. */
  readonly isEdit?: boolean;
  readonly run: (api: DoorstepClient, form: FormValues) => Promise<T>;
  /** Keeps the dialog open to show the answer. */
  readonly show?: (answer: T) => ReactNode;
  readonly children?: ReactNode;
}

export const LOOKS = {
  main: { variant: 'filled' },
  plain: { variant: 'default' },
  row: { variant: 'default', size: 'compact-sm', fz: 'xs' },
};

/** A button that changes something, through a dialog with `children` for fields. Auditors see none. */
export function ActionDialog<T>(props: ActionDialogProps<T>): ReactNode {
  const { label, opener = label, title = label, look = 'row' } = props;
  const { canWrite, refresh } = useSession();
  const [isOpen, setOpen] = useState(false);
  if (!canWrite) return null;
  const close = (): void => {
    setOpen(false);
    refresh();
  };
  return (
    <>
      <Button {...LOOKS[look]} aria-label={title} onClick={() => setOpen(true)}>
        {opener}
      </Button>
      <Modal
        opened={isOpen}
        onClose={close}
        title={<b>{title}</b>}
        size="lg"
        closeOnClickOutside={false}
        closeButtonProps={{ 'aria-label': 'Close the dialog' }}
      >
        <ActionForm {...props} onClose={close} />
      </Modal>
    </>
  );
}

function ActionForm<T>(props: ActionDialogProps<T> & { onClose: () => void }): ReactNode {
  const { label, about, isGrave, isEdit, run, show, children, onClose } = props;
  const [firstChildren] = useState(children);
  const opening = useRef<FormValues>(undefined);
  const noteOpening = useCallback((form: HTMLFormElement | null) => {
    if (form) opening.current ??= new FormValues(form);
  }, []);
  const { api } = useSession();
  const action = useAction();
  const [shown, setShown] = useState<ReactNode>(null);
  if (shown) {
    return (
      <Stack>
        {shown}
        <Button variant="default" ml="auto" onClick={onClose} autoFocus>
          Close
        </Button>
      </Stack>
    );
  }
  return (
    <form
      ref={noteOpening}
      onSubmit={(event) => {
        event.preventDefault();
        const form = new FormValues(event.currentTarget, opening.current);
        action.run(async () => {
          const answer = await run(api, form);
          const result = show?.(answer);
          if (result) setShown(result);
          else onClose();
        });
      }}
    >
      <Stack>
        {about && <Text size="sm">{about}</Text>}
        {isEdit ? firstChildren : children}
        <Refusal error={action.error} />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            Back
          </Button>
          <Button type="submit" color={isGrave ? 'red' : undefined} loading={action.isBusy}>
            {label}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}

/** An error, with each field or cell that the server found fault with. */
export function Refusal({ error }: { error: unknown }): ReactNode {
  const listed = error instanceof ApiError ? error.problem.errors : undefined;
  const faults = Array.isArray(listed) && listed.length > 1 ? listed.filter(isRecord) : [];
  return (
    <>
      <Problem error={error} />
      {faults.map((fault, index) => (
        <Text key={index} size="sm" c="red">
          {String(fault.field)}: {String(fault.message)}
        </Text>
      ))}
    </>
  );
}

export function Reason(): ReactNode {
  return <TextInput name="reason" label="Reason" required data-autofocus />;
}

/** Saves what a path under /api/v1 answers. */
export function Download(props: {
  label: string;
  path: string;
  name: string;
  look?: keyof typeof LOOKS;
}): ReactNode {
  const { label, path, name, look = 'plain' } = props;
  const { key } = useSession();
  const action = useAction();
  const save = async (): Promise<void> => saveFile(name, await fetchFile(key, path));
  return (
    <>
      <Button {...LOOKS[look]} loading={action.isBusy} onClick={() => action.run(save)}>
        {label}
      </Button>
      <Problem error={action.error} />
    </>
  );
}
