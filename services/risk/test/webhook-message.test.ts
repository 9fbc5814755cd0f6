import { describe, expect, it } from 'vitest';
import { deliveryId, webhookBody } from '../src/alerts/webhook-message.ts';
import { riskSettings } from '../src/index.ts';
import { readSettings } from '@vixd/service';

const ALERT = {
  id: '1772722800000000',
  at: '2026-10-01T09:00:00.000Z',
  state: 'breached',
  limit: 'vix max 30',
  figure: 'vix',
  subject: 'market',
  value: 31.5,
  min: null,
  max: 30,
  message: 'market: VIX is 31.50, above 30.00 (limit "vix max 30").',
  asOf: '2026-03-05T15:00:00.000Z',
  origin: 'live',
};
const textOf = (fields, format = 'slack') => webhookBody({ ...ALERT, ...fields }, format).text;

describe("an alert's post", () => {
  it('has its fields, and a text with the market time', () => {
    expect(webhookBody(ALERT, 'slack')).toEqual({
      ...ALERT,
      deliveryId: deliveryId(ALERT),
      text: `BREACHED: ${ALERT.message} Market time 2026-03-05 10:00:00 New York. Alert ${ALERT.id}.`,
    });
  });

  it('says first when the market is not the real one, or has not been heard from', () => {
    expect(textOf({ origin: 'simulated' })).toMatch(/^SIMULATED market\. BREACHED/);
    expect(textOf({ origin: 'replay', state: 'cleared' })).toMatch(/^REPLAYED market\. CLEARED/);
    expect(textOf({ asOf: undefined, origin: undefined })).toContain('No quote has come yet');
  });

  it.each([
    ['<!channel> & <@U1> <https://x.test|here>', /[<>|]|&(?!amp;|lt;|gt;)/],
    ['@everyone @here #general ~town', /[@#]\w|~/],
    ['[here](x) ![a][b]', /\][([]/],
    ['https://x.test www.x.test mailto:a@x.test', /:\/|:a|\.\w\w\w\w/],
    ['*a* **b** _c_ __d__ ~~e~~ `f` ||g||', /[*_~`|]/],
    [':tada: :100: :+1:', /:[\w+]+:(?!\d)/],
    ['a\n# b\r\u2028c\u202Ed', /[\n\r\u2028\u202E]/],
  ])('keeps the name %j as text', (message, markup) => {
    expect(message).toMatch(markup);
    expect(textOf({ message })).not.toMatch(markup);
    expect(webhookBody({ ...ALERT, message }, 'slack').message).toBe(message);
  });

  it('leaves an ordinary name as it is', () => {
    const message = 'vol_carry-2 (Zürich): vega is -1,250.';
    expect(textOf({ message })).toContain(message);
  });

  it("fits Discord's 2,000 characters, and keeps the figure", () => {
    const text = textOf({ message: `${'<😀'.repeat(3000)}: vega is 7.` });
    expect([text.length <= 2000, text.isWellFormed()]).toEqual([true, true]);
    expect(text).toContain('vega is 7.');
  });

  it('is only a text for Google Chat, and a card for Teams', () => {
    const alert = { ...ALERT, message: '<users/all> P&L' };
    const text = expect.stringContaining('‹users/all› P&L');
    expect(webhookBody(alert, 'text')).toEqual({ text });
    expect(webhookBody(alert, 'card')).toMatchObject({
      type: 'message',
      attachments: [{ content: { type: 'AdaptiveCard', body: [{ inlines: [{ text }] }] } }],
    });
  });

  it('tells apart two alerts with one id', () => {
    expect(deliveryId({ ...ALERT, subject: 'other' })).not.toBe(deliveryId(ALERT));
  });
});

it.each(['hooks.test/s3cret', 'ftp://x.test/s3cret', 'http://a:%zz@x.test/s3cret'])(
  'refuses the address %s without repeating it',
  (VIXD_ALERT_WEBHOOK) => {
    expect(() => readSettings(riskSettings, { VIXD_ALERT_WEBHOOK })).toThrow(
      /^VIXD_ALERT_WEBHOOK: must be a URL that starts with https:\/\/ or http:\/\/$/,
    );
  },
);
