import type { RefusalTable } from '@doorstep/service';

export const refusals: RefusalTable = {
  'audit.not_found': {
    status: 404,
    message: 'There is no such audit entry. A change takes a moment to get one.',
  },
  'log.sizes_out_of_range': {
    status: 400,
    field: 'to',
    message:
      '"from" can be at most "to", and "to" at most {size}, the size of the latest checkpoint.',
  },
};
