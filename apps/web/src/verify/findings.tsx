import type { Verdict } from '@doorstep/sdk';
import { Alert, Card, Group, Stack, Text, ThemeIcon, VisuallyHidden } from '@mantine/core';
import {
  IconAlertTriangle,
  IconCheck,
  IconMinus,
  IconPhotoX,
  IconShieldCheck,
  IconShieldX,
  IconX,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { type Fact, FactTable } from './fact-table.js';

type Check = Verdict['checks'][number];

const QUESTIONS: Readonly<Record<Check['name'], string>> = {
  format: 'Is it a Doorstep receipt?',
  driver_signature: "Did the driver's device sign it?",
  signed_facts: 'Does it say what the driver signed?',
  customer_signature: 'Did the customer sign too?',
  evidence: 'Does the photo belong to it?',
  checkpoint_signature: 'Did the trusted key sign the log?',
  log_inclusion: 'Is it in the log, unchanged?',
  key_registration: "Was the driver's key on record?",
  chain: 'Is the log anchored on the chain?',
};
const MARKS = {
  passed: ['Yes', 'door', IconCheck],
  failed: ['No', 'red', IconX],
  skipped: ['Not checked', 'gray', IconMinus],
} as const;
const NO_CHAIN = 'Name a node above to check this, and to see by when the record existed';

const asSentence = (detail: string): string =>
  `${detail.replace(/^(the|a|an|contract) /, (word) => word.charAt(0).toUpperCase() + word.slice(1))}.`;

function Answer({ check, hasNode }: { check: Check; hasNode: boolean }): ReactNode {
  const { name, status, detail } = check;
  const [word, color, Icon] = MARKS[status];
  const words = name === 'chain' && !hasNode ? NO_CHAIN : detail;
  return (
    <Group component="li" wrap="nowrap" align="flex-start" gap="sm">
      <ThemeIcon color={color} radius="xl" size={24}>
        <Icon size={16} aria-hidden />
      </ThemeIcon>
      <div style={{ minWidth: 0 }}>
        <Text fw={600}>
          {QUESTIONS[name]} <VisuallyHidden>{word}.</VisuallyHidden>
        </Text>
        <Text size="sm" c="dimmed">
          {asSentence(words)}
        </Text>
      </div>
    </Group>
  );
}

function inWords(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  const parts = Object.entries(value).map(
    ([name, each]) =>
      (Array.isArray(value) ? '' : `${name.replaceAll('_', ' ')}: `) + inWords(each),
  );
  return parts.join(', ') || 'none';
}

function Facts({ title, facts }: { title: string; facts: Verdict['signed_by_driver'] }): ReactNode {
  const rows = Object.entries(facts).map(([name, value]): Fact => [
    name.replace(/^dp_/, 'driver ').replaceAll('_', ' '),
    inWords(value),
  ]);
  return <FactTable title={title} rows={rows} />;
}

function Warnings({ warnings }: Pick<Verdict, 'warnings'>): ReactNode {
  const count = warnings.length === 1 ? 'a warning' : `${warnings.length} warnings`;
  return (
    <Alert
      color="yellow"
      icon={<IconAlertTriangle />}
      title={`The receipt is valid, with ${count}`}
    >
      Nothing in it has changed since it was logged, but:
      <Stack component="ul" aria-label="Warnings" gap={4} pl="md" mt="xs" mb={0}>
        {warnings.map(({ detail }) => (
          <li key={detail}>{asSentence(detail)}</li>
        ))}
      </Stack>
    </Alert>
  );
}

export function Conclusion({ verdict }: { verdict: Verdict }): ReactNode {
  if (verdict.warnings.length > 0) return <Warnings warnings={verdict.warnings} />;
  if (verdict.valid) {
    return (
      <Alert icon={<IconShieldCheck />} title="The receipt is valid">
        Nothing in it has changed since it was logged.
        {!verdict.chain_checked && ' The chain has not been asked yet, so its time is not shown.'}
      </Alert>
    );
  }
  const failed = verdict.checks.filter(({ status }) => status === 'failed');
  return failed.every(({ name }) => name === 'evidence') ? (
    <Alert color="red" icon={<IconPhotoX />} title="A photo does not belong to this receipt">
      The receipt itself is valid. The photo is of something else, or was edited or compressed
      since.
    </Alert>
  ) : (
    <Alert color="red" icon={<IconShieldX />} title="The receipt is not valid">
      It was altered, or it belongs to another log than the key or the contract below.
    </Alert>
  );
}

export function Findings({ verdict, hasNode }: { verdict: Verdict; hasNode: boolean }): ReactNode {
  return (
    <>
      <Card>
        <Stack component="ul" aria-label="Checks" gap="sm" p={0} m={0}>
          {verdict.checks.map((check, at) => (
            <Answer key={at} check={check} hasNode={hasNode} />
          ))}
        </Stack>
      </Card>
      <Facts title="Signed by the driver" facts={verdict.signed_by_driver} />
      <Facts
        title="On the operator's word, and unchanged since"
        facts={verdict.asserted_by_operator}
      />
    </>
  );
}
