import { databento } from '../../src/databento/index.ts';
import { describeSource } from '../kit/conformance.ts';
import { describeDaemon } from '../kit/daemon.ts';
import { DatabentoStandIn } from './stand-in.ts';

const subject = { source: databento, start: DatabentoStandIn.start };

describeSource('Databento', subject);
describeDaemon('vixd with --feed databento', subject);
