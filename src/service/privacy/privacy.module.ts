import { Module } from '@nestjs/common';
import { PrivacyController } from './privacy.controller.js';
import { Scrubber } from './scrubber.js';

@Module({ controllers: [PrivacyController], providers: [Scrubber] })
export class PrivacyModule {}
