import { Button, Card, PasswordInput, Stack, Text, Title } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { type ReactNode, useCallback, useState } from 'react';
import { takeFromFragment } from '../shared/browser.js';
import { Frame } from '../shared/frame.js';
import { useLoaded } from '../shared/hooks.js';
import { Loading, Problem } from '../shared/states.js';
import { FormValues } from './parts/form-values.js';
import { signIn } from './session.js';
import { Shell } from './shell.js';

const STORED_KEY = 'doorstep-console-key';
const firstKey = takeFromFragment('key') ?? sessionStorage.getItem(STORED_KEY);

/** Holds the key, for this tab only. */
export function SignIn(): ReactNode {
  const [attempt, setAttempt] = useState({ key: firstKey, count: 0 });
  const tryKey = (key: string | null): void => {
    sessionStorage.removeItem(STORED_KEY);
    setAttempt(({ count }) => ({ key, count: count + 1 }));
  };
  useWindowEvent('hashchange', () => {
    const key = takeFromFragment('key');
    if (key) tryKey(key);
  });
  return <Attempt key={attempt.count} apiKey={attempt.key} onKey={tryKey} />;
}

function Attempt(props: { apiKey: string | null; onKey: (key: string | null) => void }): ReactNode {
  const { apiKey, onKey } = props;
  const { value: access, error } = useLoaded(
    useCallback(async () => {
      if (!apiKey) return null;
      const granted = await signIn(apiKey);
      sessionStorage.setItem(STORED_KEY, apiKey);
      return granted;
    }, [apiKey]),
  );
  if (access) return <Shell access={access} onSignOut={() => onKey(null)} />;
  return (
    <Frame part="Console">
      {apiKey && !error ? (
        <Loading />
      ) : (
        <Card
          component="form"
          onSubmit={(event) => {
            event.preventDefault();
            onKey(new FormValues(event.currentTarget).text('key'));
          }}
        >
          <Stack>
            <Title size="h2">Sign in</Title>
            <Text c="dimmed">
              An operator’s key can change things, and an auditor’s can read them. It is kept until
              you close this tab.
            </Text>
            <PasswordInput name="key" label="API key" autoComplete="off" required autoFocus />
            <Problem error={error} />
            <Button type="submit">Sign in</Button>
          </Stack>
        </Card>
      )}
    </Frame>
  );
}
