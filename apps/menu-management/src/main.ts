import { runService } from '@doorstep/service';
import { menuManagement } from './menu-management.module.js';

await runService(menuManagement);
