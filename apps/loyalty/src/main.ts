import { runService } from '@doorstep/service';
import { loyalty } from './loyalty.module.js';

await runService(loyalty);
