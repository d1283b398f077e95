import { Module } from '@nestjs/common';
import { FairSharesController } from './fair-shares.controller.js';

@Module({ controllers: [FairSharesController] })
export class FairSharesModule {}
