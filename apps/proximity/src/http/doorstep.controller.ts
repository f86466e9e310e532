import { isId, Refused } from '@doorstep/kernel';
import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Post, Query } from '@nestjs/common';
import { ProofRecordsReader } from '../application/proof-records.js';
import { Proofs } from '../application/proofs.js';
import { SessionReader } from '../application/session-reader.js';
import { Sessions } from '../application/sessions.js';
import * as wire from './schemas.js';

const everyone = ['operator', 'auditor', 'partner', 'driver', 'customer'] as const;

/** These routes answer 200 where others would answer 201, as the prototype's clients expect. */
@Resource('', 'Proofs and receipts')
export class DoorstepController {
  constructor(
    private readonly reader: SessionReader,
    private readonly sessions: Sessions,
    private readonly proofs: Proofs,
    private readonly records: ProofRecordsReader,
  ) {}

  @Post('sessions')
  @Route({
    allow: ['operator', 'partner', 'customer'],
    summary: 'Open a doorstep session for a customer',
    answer: wire.openedSession,
  })
  openSession(
    @Calling() caller: Caller,
    @Body({ schema: wire.newSession }) body: wire.NewSession,
  ): Promise<wire.OpenedSession> {
    return this.sessions.open(caller, body);
  }

  @Get('sessions')
  @Route({
    allow: everyone,
    summary: "List an order's sessions, newest first",
    answer: pageOf(wire.sessionView),
  })
  listSessions(
    @Calling() caller: Caller,
    @Query({ schema: wire.sessionQuery }) query: wire.SessionQuery,
  ): Promise<Page<wire.SessionView>> {
    return this.reader.list(caller, query);
  }

  @Get('sessions/:id')
  @Route({
    allow: everyone,
    summary: 'See how a session stands, without its code',
    answer: wire.sessionView,
  })
  readSession(@Calling() caller: Caller, @IdParam() id: string): Promise<wire.SessionView> {
    return this.reader.read(caller, id);
  }

  @Post('sessions/:id/challenge')
  @Route({
    allow: ['operator', 'driver'],
    summary: 'Draw a nonce for one use within 60 seconds',
    answer: wire.challengeAnswer,
  })
  challenge(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.challengeRequest }) body: { dp_id: string },
  ): Promise<wire.ChallengeAnswer> {
    return this.sessions.challenge(caller, id, body.dp_id);
  }

  @Post('deliveries')
  @Route({ allow: ['operator', 'driver'], summary: 'Submit a proof', answer: wire.proofAnswer })
  submitProof(
    @Calling() caller: Caller,
    @Body({ schema: wire.proofSubmission }) body: wire.ProofSubmission,
  ): Promise<wire.ProofAnswer> {
    const { dp_id: dpId, signed_blob: signed, evidence_hashes: evidenceHashes = null } = body;
    if (!isId(body.session_id)) throw new Refused('session.not_found');
    const sessionId = body.session_id.toLowerCase();
    return this.proofs.submit(caller, sessionId, { dpId, signed, evidenceHashes });
  }

  @Get('deliveries')
  @Route({
    allow: everyone,
    summary: 'List proofs, newest first',
    answer: pageOf(wire.proofSummary),
  })
  listProofs(
    @Calling() caller: Caller,
    @Query({ schema: wire.proofQuery }) query: wire.ProofQuery,
  ): Promise<Page<wire.ProofSummary>> {
    return this.records.list(caller, query);
  }
}
