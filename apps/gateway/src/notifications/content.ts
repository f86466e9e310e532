import { notice } from '@doorstep/messages';
import type { Vault } from '@doorstep/messaging';
import { z } from 'zod';

export const content = notice.extend({
  receipt: z.unknown().optional().meta({ description: 'The receipt, for the kind `receipt`' }),
});
export type Content = z.output<typeof content>;

interface Row {
  readonly tenantId: string;
  readonly id: string;
}

export function sealContent(
  vault: Vault,
  { tenantId, id }: Row,
  message: Content,
): Buffer<ArrayBuffer> {
  return vault.seal(`notification:${tenantId}:${id}`, JSON.stringify(message));
}

export function openContent(vault: Vault, { tenantId, id }: Row, sealed: Uint8Array): Content {
  return content.parse(JSON.parse(vault.open(`notification:${tenantId}:${id}`, sealed)));
}
