import { messageOf } from '@doorstep/kernel';
import {
  DoorstepClient,
  hashEvidence,
  parseVerifierKey,
  readReceiptFile,
  type Verdict,
  verifyReceipt,
  type Witness,
} from '@doorstep/sdk';
import { Button, Card, FileButton, Stack, Text, Textarea, Title } from '@mantine/core';
import { IconFileCertificate } from '@tabler/icons-react';
import { type DragEvent, type ReactNode, useCallback, useMemo, useState } from 'react';
import { Frame } from '../shared/frame.js';
import { useLoaded } from '../shared/hooks.js';
import { Empty, Loading, Problem } from '../shared/states.js';
import { Conclusion, Findings } from './findings.js';
import { NodeForm } from './node-form.js';
import { Times } from './times.js';

const client = new DoorstepClient({ url: location.origin, retryForMs: 3000 });
const loadLogs = async (): Promise<{ verifier_key: string; contract: string }[]> => {
  const log = await client.call('GET /log');
  return [log, ...log.previous];
};

const isImage = (file: File): boolean => file.type.startsWith('image/');
const bytesOf = async (file: Blob): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());

interface Question {
  readonly receipt: File;
  readonly images: readonly File[];
  readonly key: string;
  readonly witness: Witness | undefined;
}

async function check({ receipt, images, key, witness }: Question): Promise<Verdict> {
  const explain = <T,>(subject: string, read: () => T): T => {
    try {
      return read();
    } catch (cause) {
      throw new Error(`${subject} ${messageOf(cause)}.`, { cause });
    }
  };
  const logKey = explain('The log key cannot be read:', () => parseVerifierKey(key.trim()));
  // Enough to tell that a file is too large, without reading all of it.
  const bytes = await bytesOf(receipt.slice(0, 2 ** 21));
  const evidence = await Promise.all(
    images.map(async (file) => ({ name: file.name, hash: hashEvidence(await bytesOf(file)) })),
  );
  return verifyReceipt(
    explain(receipt.name, () => readReceiptFile(bytes)),
    { logKey, witness },
    evidence,
  );
}

export function Verifier(): ReactNode {
  const published = useLoaded(loadLogs);
  const [ownKey, setOwnKey] = useState<string | null>(null);
  const [files, setFiles] = useState<{ receipt?: File | undefined; images: File[] }>({
    images: [],
  });
  const [witness, setWitness] = useState<Witness>();
  const logs = published.value ?? [];
  const current = published.value?.[0]?.verifier_key;
  const earlier = logs.slice(1).map((log) => log.verifier_key);
  const key = ownKey ?? current;
  const contract = logs.find((log) => log.verifier_key === key?.trim())?.contract;

  const question = useMemo(() => {
    const { receipt, images } = files;
    return receipt && key !== undefined ? { receipt, images, key, witness } : null;
  }, [files, key, witness]);
  const outcome = useLoaded(
    useCallback(async () => question && { question, verdict: await check(question) }, [question]),
  );
  // A node may take a while, and the last verdict must not pass for this receipt's.
  const verdict = !outcome.error && outcome.value?.question === question && outcome.value.verdict;
  const take = (added: readonly File[]): void => {
    const receipt = added.find((file) => !isImage(file));
    const images = added.filter(isImage);
    // A second receipt starts afresh. The first takes the photos that came before it.
    setFiles((before) =>
      receipt && before.receipt
        ? { receipt, images }
        : { receipt: receipt ?? before.receipt, images: [...before.images, ...images] },
    );
  };
  const onDrop = (event: DragEvent): void => {
    event.preventDefault();
    take([...event.dataTransfer.files]);
  };

  return (
    <Frame part="Verifier" size="sm">
      <Title order={1} size="h2">
        Check a receipt
      </Title>
      <Card
        onDragOver={(event) => event.preventDefault()}
        onDrop={onDrop}
        py={0}
        style={{ borderStyle: 'dashed', borderWidth: 2 }}
      >
        <Empty icon={<IconFileCertificate />} title={files.receipt?.name ?? 'Drop a receipt here'}>
          <Stack align="center" gap="sm">
            Add photos to see whether they belong to it. Everything is checked in this browser, and
            nothing is uploaded.
            {!files.receipt && files.images.length > 0 && (
              <Text role="status" fw={500}>
                Now add the receipt for {files.images.map(({ name }) => name).join(', ')}.
              </Text>
            )}
            <FileButton
              multiple
              onChange={take}
              inputProps={{ 'aria-label': 'Receipt and photos' }}
            >
              {(props) => <Button {...props}>Choose files</Button>}
            </FileButton>
          </Stack>
        </Empty>
      </Card>
      <Problem error={outcome.error} {...(witness && { onRetry: outcome.reload })} />
      {question && !verdict && !outcome.error && <Loading rows={1} />}
      {verdict && <Conclusion verdict={verdict} />}
      {verdict && <Times verdict={verdict} />}
      <NodeForm published={contract} witness={witness} onChange={setWitness} />
      {verdict && <Findings verdict={verdict} hasNode={witness !== undefined} />}
      <Card>
        <Stack gap="xs">
          <Textarea
            label="The log key that is trusted"
            description={
              ownKey === null
                ? 'This is the key that this server publishes. If you doubt its operator, paste one that you got elsewhere.'
                : 'You supplied this key.'
            }
            value={key ?? ''}
            onChange={(event) => setOwnKey(event.currentTarget.value)}
            rows={3}
            spellCheck={false}
            styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
          />
          {ownKey === null && <Problem error={published.error} onRetry={published.reload} />}
          {earlier.length > 0 && (
            <Text size="sm">An older receipt may be under an earlier key:</Text>
          )}
          {[...earlier, ...(ownKey !== null && current ? [current] : [])].map((each) => (
            <Button
              key={each}
              variant="default"
              onClick={() => setOwnKey(each === current ? null : each)}
            >
              {each === current ? "Use this server's key" : `Use ${each.split('+', 2).join('+')}`}
            </Button>
          ))}
        </Stack>
      </Card>
    </Frame>
  );
}
