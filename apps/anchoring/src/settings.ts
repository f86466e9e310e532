import { isKeyName } from '@doorstep/merkle';
import { httpUrlSetting, serviceSettings, wholeNumberSetting } from '@doorstep/service';
import { getAddress, isAddress, parseUnits } from 'ethers';
import { z } from 'zod';

const key = z
  .string()
  .regex(/^(0x)?[0-9a-fA-F]{64}$/, 'must be 32 bytes in hex')
  .transform((hex) => hex.slice(-64));

export const settings = serviceSettings.safeExtend({
  LOG_ORIGIN: z
    .string()
    .max(200)
    .refine(isKeyName, 'must have no spaces or plus signs, like example.com/doorstep')
    .describe("The log's name, in every checkpoint"),
  LOG_SIGNING_KEY: key.describe('The Ed25519 seed that signs checkpoints, in hex'),
  LOG_SUCCEEDS: z
    .string()
    .optional()
    .describe('The verifier key in use, to say that a new LOG_SIGNING_KEY or LOG_ORIGIN is meant'),
  ANCHOR_INTERVAL_MS: wholeNumberSetting(50, 86_400_000)
    .default(60_000)
    .describe('The time between checkpoints while the log grows'),
  ANCHOR_BATCH_SIZE: wholeNumberSetting(1, 1e9)
    .default(10_000)
    .describe('So many waiting entries get a checkpoint before their time'),
  CHAIN_RPC_URL: httpUrlSetting.describe('A JSON-RPC node of any EVM chain'),
  CHAIN_ID: wholeNumberSetting(1, Number.MAX_SAFE_INTEGER).describe('The chain that it must serve'),
  CHAIN_CONTRACT: z
    .string()
    .refine(isAddress, 'must be an address')
    .transform(getAddress)
    .describe("The log's AnchorRegistry"),
  CHAIN_PRIVATE_KEY: key.describe(
    'The account that pays for checkpoints. Nothing else may use it.',
  ),
  CHAIN_CONFIRMATIONS: wholeNumberSetting(1, 10_000)
    .default(12)
    .describe("Blocks, counting a checkpoint's own, before its receipts are given out"),
  CHAIN_POLL_MS: wholeNumberSetting(50, 600_000)
    .default(5000)
    .describe('How often the contract is read, which is how a reorganisation is noticed'),
  CHAIN_STUCK_AFTER_MS: wholeNumberSetting(100, 86_400_000)
    .default(90_000)
    .describe('How long a transaction may wait before its fee is raised, or a node may be behind'),
  CHAIN_MAX_FEE_GWEI: z
    .string()
    .regex(/^\d{1,9}(\.\d{1,9})?$/, 'must be a number of gwei')
    .transform((gwei) => parseUnits(gwei, 'gwei'))
    .prefault('200')
    .describe('The most that is ever offered for a unit of gas'),
});

export type Settings = z.output<typeof settings>;
