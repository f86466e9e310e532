import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import { callLink } from '../../shared/call-link.js';

/** A number as it was typed, which calls it. Null without one, so that its label is left out. */
export function phoneLink(of: Parameters<typeof callLink>[0] | null): ReactNode {
  if (!of?.phone) return null;
  return (
    <Anchor href={callLink(of) ?? undefined} inherit>
      {of.phone}
    </Anchor>
  );
}
