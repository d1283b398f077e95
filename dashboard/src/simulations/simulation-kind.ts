import type { ComponentType } from 'react';

/** One question that can be put to a simulation. */
export interface SimulationKind {
  /** Its job's name. */
  readonly name: string;
  readonly title: string;
  readonly about: string;
  /** A button that opens its form. */
  readonly Run: ComponentType;
  readonly Findings: ComponentType<{ id: string }>;
}

export const BACK = { to: '/simulations', label: 'Simulations' };
