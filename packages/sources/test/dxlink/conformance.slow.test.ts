import { dxlink } from '../../src/dxlink/index.ts';
import { describeSource } from '../kit/conformance.ts';
import { startDxlink } from './stand-in.ts';

describeSource('dxlink through tastytrade', { source: dxlink, start: startDxlink });
