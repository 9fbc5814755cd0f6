import type { DeskConfig } from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { Calendar } from '@vixd/market';
import { measureModelRisk, type ModelRisk } from '@vixd/portfolio';
import { answerRequests } from '@vixd/service';
import type { ModelRiskRequest } from './model-risk-cycle.ts';

answerRequests<DeskConfig, ModelRiskRequest, ModelRisk>((desk) => {
  const [calendar, products] = [new Calendar(desk.calendar), productTable(desk.etp)];
  const models = { fit: desk.fit, joint: { ...desk.joint, threads: 1 } };
  const setup = { config: desk.risk, calendar, products, models };
  return ({ instruments, ...market }) => measureModelRisk(instruments, { ...market, ...setup });
});
