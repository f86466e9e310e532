import { Box, Container, Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';

export function Brand({ part }: { part?: string }): ReactNode {
  return (
    <Group gap="xs" wrap="nowrap">
      <img src="/icon.svg" alt="" width={30} height={30} />
      <Text fw={700} size="lg">
        Doorstep
      </Text>
      {part && <Text c="dimmed">{part}</Text>}
    </Group>
  );
}

/** One column under a header: the shape of every page but the console. */
export function Frame(props: {
  part?: string;
  aside?: ReactNode;
  size?: 'xs' | 'sm';
  children: ReactNode;
}): ReactNode {
  const { part, aside, size = 'xs', children } = props;
  return (
    <>
      <Box
        component="header"
        bg="white"
        style={{ borderBottom: '1px solid var(--mantine-color-gray-3)' }}
      >
        <Container size={size}>
          <Group h={60} justify="space-between" wrap="nowrap">
            <Brand part={part} />
            {aside}
          </Group>
        </Container>
      </Box>
      <Container component="main" size={size} py="lg">
        <Stack>{children}</Stack>
      </Container>
    </>
  );
}
