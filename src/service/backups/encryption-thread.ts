import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { workerData } from 'node:worker_threads';
import { encrypted } from './encryption.js';
import type { FileToEncrypt } from './encryption.js';

const { path, passphrase } = workerData as FileToEncrypt;
await pipeline(encrypted(createReadStream(path), passphrase), process.stdout, { end: false });
