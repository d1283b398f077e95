import { IntersectionType } from '@nestjs/swagger';
import { MethodOrder } from '../models/models.dto.js';
import {
  ChoiceField,
  IdField,
  IntegerField,
  PatternField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import type { Program } from '../programs/program.entity.js';
import { SCHEDULE_KINDS } from './schedule.entity.js';
import type { Schedule, ScheduleKind } from './schedule.entity.js';
import { slotIn } from './timing.js';

const optional = true;

class Slot {
  @IntegerField({ min: 1, max: 7, about: '1 for Monday to 7 for Sunday.' }) weekday!: number;
  @PatternField(/^([01]\d|2[0-3]):[0-5]\d$/, 'a time of day such as 06:30', {
    about: "HH:MM, in the program's time zone.",
  })
  time!: string;
}

export class ListSchedule extends Slot {
  @IntegerField({ min: 0, max: 144, optional, about: "For last week's states; 24 by default." })
  waitHours?: number;
}

export class RetrainingSchedule extends IntersectionType(ListSchedule, MethodOrder) {
  @IntegerField({ min: 1, max: 52, optional, about: '4 by default.' }) everyWeeks?: number;
}

export class SchedulePath {
  @IdField() id!: string;
  @ChoiceField(SCHEDULE_KINDS) kind!: ScheduleKind;
}

export class ScheduleView extends IntersectionType(Slot, MethodOrder) {
  @ChoiceField(SCHEDULE_KINDS) kind!: ScheduleKind;
  @IntegerField() everyWeeks!: number;
  @IntegerField() waitHours!: number;
  @TimeField({ about: "In the past while it waits for last week's states." }) nextRunAt!: Date;
  @IdField({ nullable: true }) lastJobId!: string | null;
}

export function scheduleView(schedule: Plain<Schedule>, program: Program): Plain<ScheduleView> {
  const { kind, weekday, time, everyWeeks, waitHours, training, lastJobId } = schedule;
  const nextRunAt = slotIn(program, schedule, schedule.nextWeek);
  return { kind, weekday, time, everyWeeks, waitHours, ...training, nextRunAt, lastJobId };
}
