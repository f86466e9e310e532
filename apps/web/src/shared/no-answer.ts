import type { Schemas } from '@doorstep/sdk';

export const IF_NO_ANSWER: Readonly<
  Record<NonNullable<Schemas['DeliveryOrder']['if_no_answer']>, string>
> = {
  leave_at_door: 'Leave it at the door',
  call_then_return: 'Call, then bring it back',
  return: 'Bring it back',
};
