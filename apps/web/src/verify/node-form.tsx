import { connectWitness, type Witness } from '@doorstep/sdk';
import { Button, Card, Stack, Text, TextInput, Title } from '@mantine/core';
import { type ReactNode, type SubmitEvent, useState } from 'react';
import { useAction } from '../shared/hooks.js';
import { Problem } from '../shared/states.js';

const CODE = { input: { fontFamily: 'var(--mantine-font-family-monospace)' } };

/** What this page's content security policy lets it reach. */
const ALLOWED_NODE = /^(https:\/\/|http:\/\/([^/]*@)?(localhost|127\.0\.0\.1)([:/]|$))/i;

async function connect(url: string, contract: string): Promise<Witness> {
  if (!ALLOWED_NODE.test(url)) {
    throw new Error("The node's URL must begin with https://, or with http:// on localhost.");
  }
  return connectWitness(url, contract);
}

interface Props {
  /** The contract that this server names for the trusted key. */
  readonly published: string | undefined;
  readonly witness: Witness | undefined;
  readonly onChange: (witness: Witness | undefined) => void;
}

export function NodeForm({ published = '', witness, onChange }: Props): ReactNode {
  const [url, setUrl] = useState('');
  const [ownContract, setOwnContract] = useState<string | null>(null);
  const contract = ownContract ?? published;
  const { isBusy, error, run } = useAction();
  const ask = (event: SubmitEvent): void => {
    event.preventDefault();
    onChange(undefined);
    run(async () => onChange(await connect(url.trim(), contract.trim())));
  };
  return (
    <Card component="form" onSubmit={ask}>
      <Stack gap="xs">
        <Title order={2} size="h5">
          Ask the chain for the time
        </Title>
        <TextInput
          label="The URL of a node"
          description="One that you trust, and that answers web pages (CORS). It is never sent the record."
          placeholder="https://"
          value={url}
          onChange={(event) => setUrl(event.currentTarget.value)}
          spellCheck={false}
          styles={CODE}
        />
        <TextInput
          label="The contract that is trusted"
          description={
            ownContract === null && published
              ? 'This server names this one. If you doubt its operator, paste an address that you got elsewhere.'
              : 'Take its address from a source that you trust.'
          }
          value={contract}
          onChange={(event) => setOwnContract(event.currentTarget.value)}
          spellCheck={false}
          styles={CODE}
        />
        <Problem error={error} />
        <Button type="submit" variant="default" loading={isBusy}>
          Ask the node
        </Button>
        {witness && (
          <Text role="status" size="sm">
            Receipts are checked against {witness.contract} on chain {witness.chainId}.
          </Text>
        )}
      </Stack>
    </Card>
  );
}
