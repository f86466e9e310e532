import { runService } from '@doorstep/service';
import { proximity } from './proximity.module.js';

await runService(proximity);
