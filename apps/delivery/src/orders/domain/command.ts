import type { CommandContext, DeliveryOrder, OrderDecision } from './delivery-order.js';
import type { NewOrder } from './details.js';

/** A command whose body has been read, however it came in. */
export interface Command {
  readonly occurredAt: Date | null;
  /**
   * What becomes of it in a driver's queue when it does not fit the order:
   * - `record`: it only adds to the story, so it is applied even to an order that was overtaken;
   * - `step`: it waits while the order is open, and is flagged if its time can never come;
   * - `start`: it waits for nothing, and nothing is lost if someone else did it first;
   * - `answer`: like `start`, but it answers what overtook the order, so that is no conflict;
   * - `sequel`: it follows the order's end, so it waits like a `step`, and a cancellation is no conflict.
   */
  readonly nature: 'record' | 'step' | 'start' | 'answer' | 'sequel';
  readonly needsTrail?: boolean;
  /** For a scanned invoice: the order to create, unless the driver has it already. */
  readonly scanned?: NewOrder;
  decide(order: DeliveryOrder, context: CommandContext): OrderDecision;
}
