import { type Caller, Calling, Resource, Route } from '@doorstep/service';
import { Body, Post } from '@nestjs/common';
import type { z } from 'zod';
import { codeRequest, enrolled, enrolment, issuedCode } from './schemas.js';
import { Enrolments } from './enrolments.js';

@Resource('', 'Tenants and keys')
export class EnrolmentsController {
  constructor(private readonly enrolments: Enrolments) {}

  @Post('enrolment-codes')
  @Route({
    allow: ['operator'],
    summary: "Issue a one-time code for a driver's phone",
    status: 201,
    answer: issuedCode,
  })
  issue(
    @Calling() caller: Caller,
    @Body({ schema: codeRequest }) body: z.output<typeof codeRequest>,
  ): Promise<z.output<typeof issuedCode>> {
    return this.enrolments.issue(caller, body);
  }

  @Post('enrolments')
  @Route({
    allow: 'anyone',
    summary: 'Trade that code and a device key for an API key',
    status: 201,
    answer: enrolled,
  })
  enrol(
    @Calling() caller: Caller,
    @Body({ schema: enrolment }) body: z.output<typeof enrolment>,
  ): Promise<z.output<typeof enrolled>> {
    return this.enrolments.enrol(caller, body);
  }
}
