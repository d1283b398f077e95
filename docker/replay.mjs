// Follows the Dockerfile's steps in clean folders, with this machine's Node and no Docker engine,
// then starts the result as the image would. It cannot test the base image or the change of user.
import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

const scratch = mkdtempSync(join(tmpdir(), 'callplan-image-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const context = join(scratch, 'context');
const tracked = execFileSync('git', ['ls-files', '-z'], { encoding: 'utf8' }).split('\0');
for (const file of tracked.filter(existsSync)) cpSync(file, join(context, file));

const stages = new Map();
const image = { env: {} };

function copy(words) {
  const stage = /^--from=(.+)/.exec(words[0])?.[1];
  const target = join(image.folder, words.at(-1));
  for (const source of words.slice(stage ? 1 : 0, -1)) {
    const from = stage
      ? join(stages.get(stage), source.replace('/app', ''))
      : join(context, source);
    const into = words.at(-1).endsWith('/') && statSync(from).isFile();
    cpSync(from, into ? join(target, basename(from)) : target, {
      recursive: true,
      verbatimSymlinks: true,
    });
  }
}

const steps = {
  FROM: (words) => stages.set(words[2], (image.folder = mkdtempSync(join(scratch, 'stage-')))),
  ENV: ([setting]) => Object.assign(image.env, Object.fromEntries([setting.split('=')])),
  COPY: copy,
  // The one other command makes the data folder, which belongs to the image's own user.
  RUN: (words) =>
    words[0] === 'npm' && execSync(words.join(' '), { cwd: image.folder, stdio: 'inherit' }),
  ENTRYPOINT: (words) => (image.entrypoint = JSON.parse(words.join(' '))),
  CMD: (words) => (image.command = JSON.parse(words.join(' '))),
};
for (const line of readFileSync('docker/Dockerfile', 'utf8').split('\n')) {
  const [instruction, ...words] = line.split(' ');
  steps[instruction]?.(words);
}

const local = { '/data': join(scratch, 'data'), '0.0.0.0': '127.0.0.1' };
const args = [...image.entrypoint.slice(1), ...image.command.map((word) => local[word] ?? word)];
const service = spawn(process.execPath, [...args, '--port', '0'], {
  cwd: image.folder,
  env: image.env,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const exited = once(service, 'exit');
try {
  const [line] = await Promise.race([once(service.stdout, 'data'), exited]);
  const url = /http\S+/.exec(line)?.[0];
  if (!url) throw new Error('The service did not start.');
  for (const path of ['/health/ready', '/api/v1/openapi.json', '/api/v1/docs/swagger-ui.css']) {
    const answer = await globalThis.fetch(url + path);
    await answer.arrayBuffer();
    if (!answer.ok) throw new Error(`${path} answered ${answer.status}.`);
  }
} finally {
  service.kill();
}
const [code] = await exited;
if (code !== 0) throw new Error(`The service stopped with code ${code}.`);
console.log(`The image's steps give a service that starts and stops, on Node ${process.version}.`);
