import { runService } from '@doorstep/service';
import { anchoring } from './anchoring.module.js';

await runService(anchoring);
