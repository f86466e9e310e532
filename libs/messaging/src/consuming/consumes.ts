import type { EventDefinition } from '@doorstep/messages';
import { applyDecorators, Catch, type RpcExceptionFilter, UseFilters } from '@nestjs/common';
import { EventPattern } from '@nestjs/microservices';
import { type Observable, throwError } from 'rxjs';
import type { Handler } from './dispatcher.js';

export type Consumption = Pick<Handler, 'events' | 'takes'>;

/** Nest would turn every error into "Internal server error", and an outage would look like a bug. */
@Catch()
class KeepError implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

function consumption(extras: Consumption): MethodDecorator {
  const patterns = extras.events.map((event) => `${event.topic.name}/${event.type}`);
  return applyDecorators(EventPattern<string[]>(patterns, extras), UseFilters(new KeepError()));
}

/** An `@EventPattern` handler that takes one `Received` event. Commit through `consume`. */
export function Consumes(...events: EventDefinition[]): MethodDecorator {
  return consumption({ events, takes: 'one' });
}

/** An `@EventPattern` handler that takes a list of events in order. Commit through `consumeAll`. */
export function ConsumesBatch(...events: EventDefinition[]): MethodDecorator {
  return consumption({ events, takes: 'batch' });
}
