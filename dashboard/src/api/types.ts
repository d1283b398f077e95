import type { components } from './schema';

export type Schemas = components['schemas'];

export type Me = Omit<Schemas['Me'], 'now'>;
export type Role = Me['role'];
export type Program = Schemas['Program'];
export type Beneficiary = Schemas['Beneficiary'];
export type CallList = Schemas['CallList'];
export type Entry = Schemas['Entry'];
export type NewOutcome = Schemas['NewOutcome'];
export type Result = NewOutcome['result'];
export type Job = Schemas['Job'];
export type Import = Schemas['Import'];
export type Model = Schemas['Model'];
