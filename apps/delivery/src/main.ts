import { runService } from '@doorstep/service';
import { delivery } from './delivery.module.js';

await runService(delivery);
