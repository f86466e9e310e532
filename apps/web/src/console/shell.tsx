import { AppShell, Badge, Box, Burger, Button, Group, Modal, NavLink, Text } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { IconMapOff } from '@tabler/icons-react';
import { type ReactNode, Suspense, useCallback, useMemo, useState } from 'react';
import { Brand } from '../shared/frame.js';
import { Empty, Loading, Problem } from '../shared/states.js';
import { GROUPS } from './sections.js';
import { type Access, SessionContext } from './session.js';

function readAddress(): { path: string; id: string } {
  const [, path = 'board', id = ''] = /^#\/([^/]+)\/?(.*)/.exec(location.hash) ?? [];
  try {
    return { path, id: decodeURIComponent(id) };
  } catch {
    return { path, id };
  }
}

export function Shell({ access, onSignOut }: { access: Access; onSignOut: () => void }): ReactNode {
  const [{ path, id }, setAddress] = useState(readAddress);
  const [isMenuOpen, setMenuOpen] = useState(false);
  const [revision, setRevision] = useState(0);
  const [tenant, setTenant] = useState(access.tenant);
  const [refusal, showRefusal] = useState<unknown>(null);
  useWindowEvent('hashchange', () => setAddress(readAddress()));
  const refresh = useCallback(() => setRevision((before) => before + 1), []);
  const session = useMemo(
    () => ({ ...access, tenant, setTenant, revision, refresh, showRefusal, signOut: onSignOut }),
    [access, tenant, revision, refresh, onSignOut],
  );
  const current = Object.values(GROUPS)
    .flat()
    .find((section) => section.path === path);

  return (
    <AppShell
      header={{ height: 60 }}
      navbar={{ width: 216, breakpoint: 'sm', collapsed: { mobile: !isMenuOpen } }}
      padding={{ base: 'sm', sm: 'lg' }}
    >
      <AppShell.Header>
        <Group h="100%" px="md" justify="space-between" wrap="nowrap">
          <Group wrap="nowrap" gap="sm">
            <Burger
              hiddenFrom="sm"
              size="sm"
              aria-label="Sections"
              aria-expanded={isMenuOpen}
              opened={isMenuOpen}
              onClick={() => setMenuOpen(!isMenuOpen)}
            />
            <Brand />
            <Button className="skip" onClick={() => document.querySelector('h1')?.focus()}>
              Skip to the content
            </Button>
          </Group>
          <Group wrap="nowrap" gap="sm">
            <Text visibleFrom="sm" c="dimmed" truncate>
              {tenant.name}
            </Text>
            {!access.canWrite && <Badge variant="light">Read only</Badge>}
            <Button variant="default" size="xs" onClick={onSignOut}>
              Sign out
            </Button>
          </Group>
        </Group>
      </AppShell.Header>
      <AppShell.Navbar
        px="xs"
        pb="xs"
        aria-label="Sections"
        visibleFrom={isMenuOpen ? undefined : 'sm'}
        style={{ overflowY: 'auto' }}
      >
        {Object.entries(GROUPS).map(([group, sections]) => (
          <Box key={group} mt="sm">
            <Text size="xs" fw={600} c="dimmed" tt="uppercase" px="sm">
              {group}
            </Text>
            {sections.map((section) => (
              <NavLink
                key={section.path}
                className="section-link"
                href={`#/${section.path}`}
                label={section.label}
                leftSection={<section.Icon size={18} stroke={1.6} />}
                active={section === current}
                aria-current={section === current ? 'page' : undefined}
                onClick={() => setMenuOpen(false)}
              />
            ))}
          </Box>
        ))}
      </AppShell.Navbar>
      <AppShell.Main>
        <SessionContext value={session}>
          <Suspense key={`${path}/${id}`} fallback={<Loading />}>
            {current ? (
              <current.View id={id} />
            ) : (
              <Empty icon={<IconMapOff />} title="There is no such section" />
            )}
          </Suspense>
        </SessionContext>
        <Modal
          opened={refusal !== null}
          onClose={() => showRefusal(null)}
          title={<b>That was not done</b>}
          closeButtonProps={{ 'aria-label': 'Close the dialog' }}
        >
          <Problem error={refusal} />
        </Modal>
      </AppShell.Main>
    </AppShell>
  );
}
