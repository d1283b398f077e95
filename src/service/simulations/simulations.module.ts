import { Module } from '@nestjs/common';
import { SimulationsController } from './simulations.controller.js';
import { WhatIfsController } from './what-ifs.controller.js';

@Module({ controllers: [SimulationsController, WhatIfsController] })
export class SimulationsModule {}
