import {
  Anchor,
  Badge,
  Button,
  Card,
  Code,
  CopyButton,
  Group,
  SimpleGrid,
  Stack,
  Text,
  Title,
} from '@mantine/core';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Loaded } from '../../shared/hooks.js';
import { Loading, Problem } from '../../shared/states.js';
import { addressOf, words } from './formatting.js';

interface Titled {
  readonly title: string;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

/** Takes the focus when it opens, as a new page would. */
export function Page({
  title,
  about,
  actions,
  children,
}: Titled & { about?: ReactNode }): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, []);
  return (
    <Stack maw={1400} mx="auto">
      <Group justify="space-between" align="flex-end">
        <Stack gap={2} maw="100%">
          <Title size="h2" ref={heading} tabIndex={-1}>
            {title}
          </Title>
          <Text c="dimmed" component="div">
            {about}
          </Text>
        </Stack>
        <Group gap="xs" align="flex-end">
          {actions}
        </Group>
      </Group>
      {children}
    </Stack>
  );
}

export function Panel({ title, actions, children }: Titled): ReactNode {
  return (
    <Card padding="md">
      <Stack gap="sm">
        <Group justify="space-between">
          <Title order={2} size="h5">
            {title}
          </Title>
          <Group gap="xs">{actions}</Group>
        </Group>
        {children}
      </Stack>
    </Card>
  );
}

export function Await<T>(props: {
  answer: Loaded<T>;
  children: (value: T) => ReactNode;
}): ReactNode {
  const { value, error, reload } = props.answer;
  return (
    <>
      <Problem error={error} onRetry={reload} />
      {value === undefined ? !error && <Loading /> : props.children(value)}
    </>
  );
}

/** Leaves out those that have no value. */
export function Facts({ of }: { of: Readonly<Record<string, ReactNode>> }): ReactNode {
  return (
    <SimpleGrid component="dl" m={0} cols={{ base: 2, md: 4 }}>
      {Object.entries(of)
        .filter(([, value]) => value != null && value !== '' && value !== false)
        .map(([name, value]) => (
          <div key={name}>
            <Text component="dt" size="xs" c="dimmed">
              {name}
            </Text>
            <Text component="dd" size="sm" fw={500} className="exact">
              {value}
            </Text>
          </div>
        ))}
    </SimpleGrid>
  );
}

export function Totals({ of }: { of: Readonly<Record<string, string | number>> }): ReactNode {
  return (
    <SimpleGrid cols={{ base: 2, md: 4 }}>
      {Object.entries(of).map(([name, value]) => (
        <Card key={name} padding="md">
          <Text size="sm" c="dimmed">
            {name}
          </Text>
          <Text fz={26} fw={650}>
            {value.toLocaleString()}
          </Text>
        </Card>
      ))}
    </SimpleGrid>
  );
}

const TONES = {
  door: /^(active|anchored|applied|certified|delivered|enabled|healthy|live|on_shift|passed|published|resolved|up_to_date|added|created)$/,
  red: /^(blocked|confirmed|disabled|failed|failing|flagged|late|refused|revoked|suspended|removed)$/,
  yellow: /^(at_risk|behind|deferred|draft|due|needs_a_driver|open|paused|pending|running|unread)$/,
  blue: /^(changed|finalized|scheduled|seasonal|updated)$/,
};

export function State({ is }: { is: string }): ReactNode {
  const [color] = Object.entries(TONES).find(([, states]) => states.test(is)) ?? ['gray'];
  return (
    <Badge variant="light" color={color}>
      {words(is)}
    </Badge>
  );
}

export function Link(props: { to: string; id?: string; children: ReactNode }): ReactNode {
  return (
    <Anchor href={addressOf(props.to, props.id)} fz="inherit" fw={600}>
      {props.children}
    </Anchor>
  );
}

export function Copyable({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <Stack gap={4}>
      <Group justify="space-between">
        <Text size="sm" fw={500}>
          {label}
        </Text>
        <CopyButton value={text}>
          {({ copied, copy }) => (
            <Button variant="default" size="compact-xs" onClick={copy}>
              {copied ? 'Copied' : 'Copy'}
            </Button>
          )}
        </CopyButton>
      </Group>
      <Code block className="exact">
        {text}
      </Code>
    </Stack>
  );
}

export function Secret({ text }: { text: string | undefined }): ReactNode {
  return text && <Copyable label="Copy this now. It is not shown again." text={text} />;
}
