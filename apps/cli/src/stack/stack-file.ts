import { z } from 'zod';

export const STACK_FILE = 'stack.json';

/** How scripts and simulators find a local stack. The file is there while the stack is ready. */
export const stackFile = z.object({
  url: z.string(),
  pid: z.int(),
  admin_key: z.string(),
  operator_key: z.string(),
  rpc_url: z.string(),
  tenant_id: z.string(),
  log_key: z.string(),
  contract: z.string(),
  database_url: z.string(),
  /** The id of each child process, by name. */
  processes: z.record(z.string(), z.int()),
});
export type StackFile = z.output<typeof stackFile>;
