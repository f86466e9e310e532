import { writeFileSync } from 'node:fs';
import { randomHex } from '@doorstep/kernel';
import { formatDoorCode } from '@doorstep/receipt';
import { displayValue, forShell, printLine } from '../terminal.js';
import { connect, type ConnectionOptions } from './connection.js';
import { qrAsPng, qrForTerminal } from './qr-code.js';

export interface CustomerOptions extends ConnectionOptions {
  readonly order?: string;
  readonly customer: string;
  readonly png?: string;
}

export async function play(options: CustomerOptions): Promise<void> {
  const { order = `order-${randomHex(3)}`, customer, png } = options;
  const session = await connect(options).post<{
    session_id: string;
    ephemeral_token: string;
    expires_at: string;
  }>('/sessions', { order_id: order, customer_id: customer, token_type: 'QR' });

  const code = formatDoorCode({ sessionId: session.session_id, token: session.ephemeral_token });
  if (png) writeFileSync(png, qrAsPng(code), { mode: 0o600 });
  printLine(qrForTerminal(code));
  printLine(
    `Order ${displayValue(order)}: show this code to the driver before ${session.expires_at}.`,
  );
  printLine(`To be the driver: npx doorstep simulate driver ${forShell(png ?? code)}`);
}
