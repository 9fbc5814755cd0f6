// The words by which brokers give a row's side and its kind. Each is matched in capitals.

export const LONG = /^(?:L|B|\+?1|BOT|BT[OC]|(?:LONG|BUY|BOUGHT)(?: .*)?)$/;
export const SHORT = /^(?:S[HS]?|-1|SLD|ST[OC]|(?:SHORT|SELL|SOLD|WRITE|WRITTEN)(?: (?!TERM).*)?)$/;
export const RIGHT = /^(?:[CP]|CALLS?|PUTS?)$/;

export const OPTION_TYPE = /OPTION|\b(?:OPTN?|OPTS|FOP|OP|CALLS?|PUTS?)\b|^[OCP]$/;
export const FUTURE_TYPE = /^(?:F|FUT|(?:INDEX |VIX )?FUTURES?(?: CONTRACT)?)$/;
export const SHARE_TYPE = /^(?:STK|EQ|(?:COMMON |US )?(?:STOCKS?|SHARES?|EQUITY)|ET[FNP]S?\b.*)$/;

/** A right in words, or beside a strike as in `19P`. */
export const OPTION_TERMS = /\b(?:CALL|PUT)S?\b|\b\d+(?:\.\d+)? ?[CP]\b|(?:^|[\d ])[CP]\d[\d.]*\b/;

/** The right in `C`, `Put`, `Short Call` or `Put Option`. */
export function rightIn(words: string): 'C' | 'P' | undefined {
  const word = RIGHT.test(words) ? words : /\b(?:CALL|PUT)S?\b/.exec(words)?.[0];
  return word === undefined ? undefined : word.startsWith('C') ? 'C' : 'P';
}

/** A future's month as in its symbol: `V6` or `V26`. */
export const MONTH_CODE = /^[FGHJKMNQUVXZ]\d\d?$/;
