import { IdField, TextField, TimeField } from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import type { Simulation } from './simulation.entity.js';

/** Simulations draw on every site's people. */
export const SIMULATORS = { roles: ['coordinator', 'analyst'], reach: 'all_sites' } as const;

export class SimulationView {
  @IdField() id!: string;
  @IdField() programId!: string;
  @TextField({ about: 'Says which route has its figures.' }) kind!: string;
  @IdField({ nullable: true, about: 'The model that was active.' }) modelId!: string | null;
  @TextField() verdict!: string;
  @TimeField() createdAt!: Date;
}

export function simulationView(simulation: Simulation): Plain<SimulationView> {
  const { id, programId, kind, modelId, figures, createdAt } = simulation;
  return { id, programId, kind, modelId, verdict: figures.verdict, createdAt };
}
