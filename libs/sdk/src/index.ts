export { parseVerifierKey } from '@doorstep/merkle';
export {
  BLE_CHARACTERISTIC_UUID,
  BLE_SERVICE_UUID,
  coSignedMessage,
  decodeDoorCode,
  type DoorCode,
  encodeDoorCode,
  formatDoorCode,
  generateDeviceKey,
  hashEvidence,
  type KeyAge,
  parseDoorCode,
  passkeyChallenge,
  readReceiptFile,
  readTypedCode,
  type Receipt,
  rotatingToken,
  typedCode,
  type Verdict,
  verifyReceipt,
  type Warning,
  type WarningCode,
  type Witness,
} from '@doorstep/receipt';
export * from './client.js';
export * from './events.js';
export * from './proofs.js';
export type * from './routes.js';
export * from './webhooks.js';
export * from './witness.js';
