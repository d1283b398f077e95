import { Injectable } from '@nestjs/common';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { Log } from '../platform/log.js';
import { Repeater } from '../platform/repeater.js';
import { scrubErased } from './scrub.js';

/** Runs after each erasure, and by the clock in case a crash or a full disk cut a run short. */
@Injectable()
export class Scrubber extends Repeater {
  constructor(database: Database, { dataDir }: Config, log: Log) {
    super('scrubbing erased people', log, () => scrubErased(database, dataDir));
  }
}
