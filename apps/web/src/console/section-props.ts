/** `id` is what follows the section in the address, as in `#/orders/ID`. */
export interface SectionProps {
  readonly id: string;
}
