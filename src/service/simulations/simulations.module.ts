import { Module } from '@nestjs/common';
import { SimulationsController } from './simulations.controller.js';
import { SiteStudiesController } from './site-studies.controller.js';
import { WhatIfsController } from './what-ifs.controller.js';

@Module({ controllers: [SimulationsController, SiteStudiesController, WhatIfsController] })
export class SimulationsModule {}
