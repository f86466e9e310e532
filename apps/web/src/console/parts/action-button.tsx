import type { DoorstepClient } from '@doorstep/sdk';
import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAction } from '../../shared/hooks.js';
import { useSession } from '../session.js';
import { LOOKS } from './action-dialog.js';

/** A change that takes one click. Its row may be gone by the answer, so the shell shows a refusal. */
export function ActionButton(props: {
  label: string;
  /** The button's name where the label alone would not say which row. */
  title?: string;
  look?: keyof typeof LOOKS;
  run: (api: DoorstepClient) => Promise<unknown>;
}): ReactNode {
  const { label, title, look = 'row', run } = props;
  const { api, canWrite, refresh, showRefusal } = useSession();
  const action = useAction();
  if (!canWrite) return null;
  // A disabled button would lose the keyboard's focus.
  const press = (): void => {
    if (!action.isBusy) action.run(() => run(api).catch(showRefusal).finally(refresh));
  };
  return (
    <Button {...LOOKS[look]} aria-label={title} aria-busy={action.isBusy} onClick={press}>
      {label}
    </Button>
  );
}
