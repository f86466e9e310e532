import { type Caller, Calling, HandleParam, Resource, Route } from '@doorstep/service';
import { Body, Get, Post } from '@nestjs/common';
import { DriverKeys } from './driver-keys.js';
import { OfflineNonces } from './offline-nonces.js';
import * as wire from './schemas.js';

const allow = ['operator', 'driver'] as const;
const answer = wire.keyringView;

@Resource('dp', "Drivers' keys")
export class KeysController {
  constructor(
    private readonly keys: DriverKeys,
    private readonly nonces: OfflineNonces,
  ) {}

  @Post('register')
  @Route({ allow, summary: "Register a driver's device key", answer: wire.registered })
  register(
    @Calling() caller: Caller,
    @Body({ schema: wire.keyRegistration }) body: wire.KeyRegistration,
  ): Promise<wire.Registered> {
    return this.keys.register(caller, body);
  }

  @Get(':id')
  @Route({ allow: [...allow, 'auditor'], summary: "List a driver's keys, newest first", answer })
  read(@Calling() caller: Caller, @HandleParam() id: string): Promise<wire.KeyringView> {
    return this.keys.read(caller, id);
  }

  @Post(':id/rotate')
  @Route({ allow, summary: "Replace a driver's key", answer })
  rotate(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: wire.keyRotation }) body: wire.KeyRotation,
  ): Promise<wire.KeyringView> {
    return this.keys.rotate(caller, id, body);
  }

  @Post(':id/revoke')
  @Route({ allow, summary: 'Revoke a lost or stolen key', answer })
  revoke(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: wire.withReason }) body: { reason: string },
  ): Promise<wire.KeyringView> {
    return this.keys.revoke(caller, id, body.reason);
  }

  @Post(':id/block')
  @Route({ allow: ['operator'], summary: 'Refuse all proofs of a driver', answer })
  block(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: wire.withReason }) body: { reason: string },
  ): Promise<wire.KeyringView> {
    return this.keys.block(caller, id, body.reason);
  }

  @Post(':id/unblock')
  @Route({ allow: ['operator'], summary: "Take a driver's proofs again", answer })
  unblock(@Calling() caller: Caller, @HandleParam() id: string): Promise<wire.KeyringView> {
    return this.keys.unblock(caller, id);
  }

  @Post(':id/offline-nonces')
  @Route({ allow, summary: 'Draw nonces for doors with no signal', answer: wire.offlineKit })
  drawNonces(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: wire.nonceRequest }) body: wire.NonceRequest,
  ): Promise<wire.OfflineKit> {
    return this.nonces.draw(caller, id, body);
  }
}
