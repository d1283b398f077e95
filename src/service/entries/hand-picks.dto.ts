import {
  IdField,
  IntegerField,
  ObjectField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';

const nullable = true;

export class HandPick {
  @TextField() beneficiaryId!: string;
  @IdField({ optional: true, about: 'By default, chosen by site and worker.' }) callerId?: string;
}

export class GaveWay {
  @IntegerField() rank!: number;
  @TextField() beneficiaryId!: string;
  @TextField({ nullable }) name!: string | null;
  @TextField({ nullable }) caller!: string | null;
}

export class AddedEntry {
  @IdField() id!: string;
  @IntegerField() rank!: number;
  @ObjectField(GaveWay, { list: true, about: 'Those withdrawn to make room.' }) gaveWay!: GaveWay[];
}

export class CallRequestView {
  @IdField() id!: string;
  @TextField() beneficiaryId!: string;
  @TextField({ nullable, about: 'That of a draft that was discarded. Null for the next list.' })
  period!: string | null;
  @IdField({ nullable }) callerId!: string | null;
  @TextField() createdBy!: string;
  @TimeField() createdAt!: Date;
}
