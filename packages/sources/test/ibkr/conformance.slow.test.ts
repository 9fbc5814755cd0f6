import { ibkr } from '../../src/ibkr/index.ts';
import { describeSource } from '../kit/conformance.ts';
import { describeDaemon } from '../kit/daemon.ts';
import { IbkrStandIn } from './stand-in.ts';

const subject = { source: ibkr, start: IbkrStandIn.start };

describeSource('Interactive Brokers', subject);
describeDaemon('vixd with --feed ibkr', subject);
