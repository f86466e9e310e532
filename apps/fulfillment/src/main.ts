import { runService } from '@doorstep/service';
import { fulfillment } from './fulfillment.module.js';

await runService(fulfillment);
