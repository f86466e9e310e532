import { config } from 'zod';

// zod would try `new Function` as the first schema is made, which the page's policy forbids.
config({ jitless: true });
