import { dxlink } from '../../src/dxlink/index.ts';
import { describeDaemon } from '../kit/daemon.ts';
import { startDxlink } from './stand-in.ts';

describeDaemon('vixd on dxlink', { source: dxlink, start: startDxlink });
