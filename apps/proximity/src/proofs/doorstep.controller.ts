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
import * as sessionSchemas from '../sessions/schemas.js';
import { SessionReader } from '../sessions/session-reader.js';
import { Sessions } from '../sessions/sessions.js';
import { ProofRecordsReader } from './proof-records.js';
import { Proofs } from './proofs.js';
import * as proofSchemas from './schemas.js';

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
    answer: sessionSchemas.openedSession,
  })
  openSession(
    @Calling() caller: Caller,
    @Body({ schema: sessionSchemas.newSession }) body: sessionSchemas.NewSession,
  ): Promise<sessionSchemas.OpenedSession> {
    return this.sessions.open(caller, body);
  }

  @Get('sessions')
  @Route({
    allow: everyone,
    summary: "List an order's sessions, newest first",
    answer: pageOf(sessionSchemas.sessionView),
  })
  listSessions(
    @Calling() caller: Caller,
    @Query({ schema: sessionSchemas.sessionQuery }) query: sessionSchemas.SessionQuery,
  ): Promise<Page<sessionSchemas.SessionView>> {
    return this.reader.list(caller, query);
  }

  @Get('sessions/:id')
  @Route({
    allow: everyone,
    summary: 'See how a session stands, without its code',
    answer: sessionSchemas.sessionView,
  })
  readSession(
    @Calling() caller: Caller,
    @IdParam() id: string,
  ): Promise<sessionSchemas.SessionView> {
    return this.reader.read(caller, id);
  }

  @Post('sessions/:id/challenge')
  @Route({
    allow: ['operator', 'driver'],
    summary: 'Draw a nonce for one use within 60 seconds',
    answer: sessionSchemas.challengeAnswer,
  })
  challenge(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: sessionSchemas.challengeRequest }) body: { dp_id: string },
  ): Promise<sessionSchemas.ChallengeAnswer> {
    return this.sessions.challenge(caller, id, body.dp_id);
  }

  @Post('deliveries')
  @Route({
    allow: ['operator', 'driver'],
    summary: 'Submit a proof',
    answer: proofSchemas.proofAnswer,
  })
  submitProof(
    @Calling() caller: Caller,
    @Body({ schema: proofSchemas.proofSubmission }) body: proofSchemas.ProofSubmission,
  ): Promise<proofSchemas.ProofAnswer> {
    const { dp_id: dpId, signed_blob: signed, evidence_hashes: evidenceHashes = null } = body;
    if (!isId(body.session_id)) throw new Refused('session.not_found');
    const sessionId = body.session_id.toLowerCase();
    return this.proofs.submit(caller, sessionId, { dpId, signed, evidenceHashes });
  }

  @Get('deliveries')
  @Route({
    allow: everyone,
    summary: 'List proofs, newest first',
    answer: pageOf(proofSchemas.proofSummary),
  })
  listProofs(
    @Calling() caller: Caller,
    @Query({ schema: proofSchemas.proofQuery }) query: proofSchemas.ProofQuery,
  ): Promise<Page<proofSchemas.ProofSummary>> {
    return this.records.list(caller, query);
  }
}
