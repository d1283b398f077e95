import { weekOfDay } from '../../engine/cohort/periods.js';
import type { WeeklyCalendar } from '../../engine/cohort/periods.js';
import { DAY_MS } from '../../files/cells/dates.js';
import type { Zone } from '../../files/cells/zone.js';
import type { Attempt } from '../../files/logs/log.js';
import { packTime } from '../../files/logs/packed-times.js';
import { WeeklyStates } from '../../files/logs/weekly-states.js';
import { ListeningWeeks } from '../../files/logs/weeks.js';
import type { KeptAttempt, KeptBlock } from '../history/attempts.js';
import { BLOCK_SIZE } from '../history/blocks.js';
import { packLayers, Weekly } from '../history/layers.js';
import type { Layer } from '../history/layers.js';
import { CallsSlab, ListeningSlab } from '../history/log-slabs.js';

/** Makes a log's layers from its kept attempts, as its import would have under some zone. */
export class AttemptPlacer {
  constructor(
    private readonly zone: Zone,
    private readonly calendar: WeeklyCalendar,
  ) {}

  /** Its `person` is a place in the block. */
  place({ place, time, isInstant, timed }: KeptAttempt): Attempt {
    const at = isInstant ? this.zone.at(time) : time;
    const week = weekOfDay(Math.floor(at / DAY_MS), this.calendar);
    return { row: 0, person: place, week, at, timed };
  }

  callLayers(block: number, { attempts }: KeptBlock): Layer[] {
    const slabs = new Weekly(CallsSlab);
    for (const kept of attempts) {
      const call = this.place(kept);
      const time = packTime(call, call.week, this.calendar);
      slabs.at(block, call.week).add(kept.place, time, kept.value === 1);
    }
    return packLayers('calls', slabs);
  }

  /** `span` is the weeks of the whole log, in which silence may count. */
  listeningLayers(
    block: number,
    { attempts, silences }: KeptBlock,
    span: readonly number[],
    { thresholds, areEvents }: Pick<WeeklyStates, 'thresholds' | 'areEvents'>,
  ): Layer[] {
    const weeks = new ListeningWeeks('The log', BLOCK_SIZE, this.calendar);
    const states = new WeeklyStates(weeks, thresholds, areEvents);
    for (const kept of attempts) states.add({ ...this.place(kept), seconds: kept.value });
    const slabs = new Weekly(ListeningSlab);
    for (let place = 0; place < BLOCK_SIZE; place++) {
      for (const { week, state, first, parts } of states.weeksOf(
        place,
        span,
        silences.get(place),
      )) {
        slabs.at(block, week).add(place, state, first, parts);
      }
    }
    return packLayers('listening', slabs);
  }
}
