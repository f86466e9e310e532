import { instant } from '@doorstep/kernel';
import { Body, Post } from '@nestjs/common';
import { z } from 'zod';
import { type Caller, Calling } from '../access/caller.js';
import { Internal, Route } from '../http/route.js';
import { PersonalDataStore } from './personal-data-store.js';
import { type Located, type Person, personOfAnyVersion as person } from './personal-data.js';

const allow = ['operator'] as const;
const scope = z.object({ person, before: instant.optional() });

@Internal('privacy')
export class PrivacyController {
  constructor(private readonly store: PersonalDataStore) {}

  @Post('locate')
  @Route({ allow, summary: 'Say what else a person is known by' })
  locate(@Calling() caller: Caller, @Body({ schema: person }) known: Person): Promise<Located> {
    return this.store.locate(caller.tenantId, known);
  }

  @Post('export')
  @Route({ allow, summary: 'Hand over what is kept about them' })
  export(@Calling() caller: Caller, @Body({ schema: person }) known: Person): Promise<object> {
    return this.store.export(caller.tenantId, known);
  }

  @Post('forget')
  @Route({ allow, summary: 'Erase a share of it, or of what is past its time' })
  async forget(
    @Calling() caller: Caller,
    @Body({ schema: scope }) what: z.output<typeof scope>,
  ): Promise<{ count: number }> {
    return { count: await this.store.forget(caller.tenantId, what) };
  }
}
