// npm runs this after every install in a clone, but also before it packs one, and that is the only
// script it runs when it installs from a git URL. Only those two need release/.
import { realpathSync } from 'node:fs';
import { root } from './workspace.mjs';

const { npm_command: command, INIT_CWD: calledFrom = root } = process.env;
const isFromOutside = !`${realpathSync(calledFrom)}/`.startsWith(`${realpathSync(root)}/`);

if (['pack', 'publish'].includes(command) || (isFromOutside && command !== 'exec')) {
  process.argv[2] = 'tools/release.mjs';
  await import('./run.mjs');
}
