import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const END = '--- end of the commands ---';

/** A POSIX shell that keeps its variables between commands, and exits at the first that fails. */
export function openShell(cwd) {
  // Offline, npx can run only the workspace's own `doorstep`.
  const env = { ...process.env, npm_config_offline: 'true', npm_config_yes: 'false' };
  const child = spawn('sh', ['-eu'], { cwd, env, detached: true });
  const closed = once(child, 'close');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let errors = '';
  child.stderr.setEncoding('utf8').on('data', (text) => (errors += text));

  return {
    /** What the commands printed. */
    async run(commands) {
      writeFileSync(join(cwd, 'commands.sh'), commands);
      child.stdin.write(`. ./commands.sh </dev/null; printf '\\n%s\\n' '${END}'\n`);
      let output = '';
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        if (line.value === END) return output;
        output += `${line.value}\n`;
      }
      await closed;
      throw new Error(`These commands failed:\n${commands}\n${output}${errors}`);
    },

    async close() {
      if (child.exitCode === null) process.kill(-child.pid);
      await closed;
    },
  };
}
