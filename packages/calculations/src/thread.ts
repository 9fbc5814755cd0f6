import { deskConfigSchema, type DeskConfig } from '@vixd/desk';
import type { CalculationReply, CalculationRequest } from '@vixd/records';
import { answerRequests } from '@vixd/service';
import { Calculator } from './calculator.ts';

answerRequests<DeskConfig | undefined, CalculationRequest, CalculationReply>((desk) => {
  const calculator = new Calculator(desk ?? deskConfigSchema.parse({}));
  return (request) => calculator.answer(request);
});
