import { runService } from '@doorstep/service';
import { gateway } from './gateway.module.js';

await runService(gateway);
