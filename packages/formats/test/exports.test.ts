// Layouts beyond the samples in brokers/. Every figure and account number is made up.
import { standardCalendar } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { parseIndexFuture, parseSymbol, readPositions } from '../src/index.ts';
import { sourceOf } from './samples.ts';

function idOf(symbol: string) {
  const one =
    parseIndexFuture(symbol, '2026-09-10') ??
    parseSymbol(symbol, '2026-09-10', standardCalendar).contract;
  if (!one || symbol.startsWith('SPX:') || symbol.startsWith('SPXW:')) return symbol;
  const terms = [one.root ?? one.symbol, one.expiry, one.strike && one.strike + one.right];
  return terms.filter(Boolean).join(':');
}

async function read(text: string, options = {}) {
  const { rows, rejected, report } = await readPositions(sourceOf(text), options);
  const inside = rows.filter(({ isForeign }) => !isForeign);
  return {
    book: inside.map(({ symbol, quantity }) => `${quantity} ${idOf(symbol)}`),
    outside: rows.filter(({ isForeign }) => isForeign).map(({ symbol }) => symbol),
    reasons: [...rows.flatMap(({ doubt }) => doubt ?? []), ...rejected.map((one) => one.reason)],
    prices: rows.flatMap(({ price }) => price ?? []),
    notes: report.notes,
  };
}

const FUTURE = '-10 VX:2026-10-21';
const SHARES = '1000 VXX';
const CALL = '-20 VIX:2026-10-21:22.5C';
const PUT = '5 VXX:2026-10-16:19P';
const STANDARD = '-2 SPX:2026-10-16:5000C';
const WEEKLY = '3 SPXW:2026-10-15:4900P';
const ES = '4 ES:2026-12-18';
const MES = '-7 MES:2026-12-18';

const IB_HEAD =
  'Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price,Close Price,Value';

describe('a layout that says what it holds', () => {
  it.each<[string, string, string[], string[]?]>([
    [
      'an activity statement with longs and shorts apart, lots and other tables',
      `Transfers,Header,Asset Category,Currency,Symbol,Date,Direction,Quantity
Transfers,Data,Stocks,USD,VXX,2026-09-01,In,300
Long Open Positions,${IB_HEAD}
Long Open Positions,Data,Summary,Stocks,USD,VXX,"1,000",1,24.5,19,19000
Long Open Positions,Data,Lot,Stocks,USD,VXX,600,,24,19,11400
Long Open Positions,Data,Lot,Stocks,USD,VXX,400,,25.25,19,7600
Long Open Positions,Data,Summary,Stocks,USD,VXUS,10,1,60,70,700
Long Open Positions,Total,,Stocks,USD,,,,,,19700
Long Open Positions,Data,Summary,Equity and Index Options,USD,SPXW 15OCT26 4900 P,3,100,9,10,3000
Long Open Positions,Data,Summary,Futures,USD,ESZ6,4,50,5000,5010,1002000
Long Open Positions,Data,Summary,Options On Futures,USD,ESZ6 P4800,1,50,20,21,1050
Short Open Positions,${IB_HEAD}
Short Open Positions,Data,Summary,Equity and Index Options,USD,SPX 15OCT26 5000 C,-2,100,50,60,-12000
Short Open Positions,Total,,Equity and Index Options,USD,,,,,,-12000`,
      [SHARES, WEEKLY, ES, STANDARD],
      ['VXUS', 'ESZ6 P4800'],
    ],
    [
      'Flex with its section codes',
      `"BOF","U1","Daily","2","20260910","20260910"
"BOS","TRNT","Trades"
"HEADER","TRNT","ClientAccountID","AssetClass","Symbol","Quantity"
"DATA","TRNT","U1","STK","VXX","200"
"EOS","TRNT","1","0"
"BOS","POST","Position; trade date basis"
"HEADER","POST","ClientAccountID","AssetClass","Symbol","Quantity","MarkPrice","PositionValue"
"DATA","POST","U1","STK","VXX","1000","19","19000"
"DATA","POST","U1","FUT","MESZ6","-7","5010","-175350"
"DATA","POST","U1","OPT","SPX   261016C05000000","-2","60","-12000"
"EOS","POST","3","0"
"EOF","U1","9","1","2","3"`,
      [SHARES, MES, STANDARD],
    ],
    [
      "Flex's XML",
      `<FlexQueryResponse queryName="Daily" type="AF"><FlexStatements count="1"><FlexStatement accountId="U1">
<Trades><Trade symbol="VXX" quantity="200" /></Trades><OpenPositions>
<OpenPosition accountId="U1" currency="USD" assetCategory="FUT" symbol="VXV6" description="VIX 21OCT26" conid="1" multiplier="1000" strike="" expiry="20261021" putCall="" position="-10" markPrice="19.1" positionValue="-191000" side="Short" levelOfDetail="SUMMARY" />
<OpenPosition accountId="U1" currency="USD" assetCategory="FUT" symbol="VXV6" description="VIX 21OCT26" conid="1" multiplier="1000" strike="" expiry="20261021" putCall="" position="-10" markPrice="19.1" positionValue="-191000" side="Short" levelOfDetail="LOT" />
</OpenPositions></FlexStatement></FlexStatements></FlexQueryResponse>`,
      [FUTURE],
    ],
    [
      'the TWS portfolio',
      `Financial Instrument,Position,Last,Market Value,Avg Price
SPX Oct15'26 5000 CALL,-2,55,"-12,000",50
SPX (SPXW) Oct15'26 4900 PUT,3,10,"3,000",9
ES Dec18'26 @CME,4,5010,"1,002,000",5000
SPY,100,500,"50,000",400
SPY Oct16'26 480 PUT,1,2,200,3
UVXY Oct16'26 30 CALL,6,1.5,900,2
USD CASH,,,"5,000",`,
      [STANDARD, WEEKLY, ES, '100 SPY', '6 UVXY:2026-10-16:30C'],
      ["SPY Oct16'26 480 PUT"],
    ],
    [
      "Interactive Brokers' Web API",
      JSON.stringify([
        {
          conid: 1,
          contractDesc: 'VIX    OCT2026 22.5 C [VIX   261021C00022500 100]',
          position: -20,
          mktPrice: 1.37,
          mktValue: -2740,
          assetClass: 'OPT',
        },
        {
          conid: 2,
          contractDesc: 'SPX OCT2026 4900 P',
          ticker: 'SPXW',
          expiry: '20261014',
          position: 3,
          assetClass: 'OPT',
        },
        { conid: 3, contractDesc: 'VIX      OCT2026', position: -10, assetClass: 'FUT' },
      ]),
      [CALL, '3 SPXW:2026-10-14:4900P', FUTURE],
    ],
    [
      "the API's contracts, nested",
      JSON.stringify([
        {
          account: 'U1',
          contract: {
            secType: 'FUT',
            symbol: 'ES',
            lastTradeDateOrContractMonth: '20261218',
            strike: 0,
            right: '',
            localSymbol: 'ESZ6',
          },
          position: 4,
        },
        {
          account: 'U1',
          contract: {
            secType: 'OPT',
            symbol: 'SPX',
            tradingClass: 'SPXW',
            lastTradeDateOrContractMonth: '20261015',
            strike: 4900,
            right: 'P',
            localSymbol: '',
          },
          position: 3,
        },
        {
          account: 'U1',
          contract: {
            secType: 'FUT',
            symbol: 'VIX',
            tradingClass: 'VXM',
            lastTradeDateOrContractMonth: '202610',
            strike: 0,
            right: '?',
            localSymbol: '',
          },
          position: 1,
        },
      ]),
      [ES, WEEKLY, '1 VXM:2026-10-21'],
    ],
    [
      'long and short quantities in nested JSON, beside orders',
      JSON.stringify({
        securitiesAccount: {
          accountNumber: '1',
          positions: [
            {
              shortQuantity: 20,
              longQuantity: 0,
              averagePrice: 1.9,
              marketValue: -2740,
              instrument: {
                assetType: 'OPTION',
                symbol: 'VIX   261021C00022500',
                putCall: 'CALL',
                type: 'VANILLA',
              },
            },
            {
              shortQuantity: 0,
              longQuantity: 1000,
              marketValue: 19000,
              instrument: { assetType: 'COLLECTIVE_INVESTMENT', symbol: 'VXX' },
            },
          ],
          orderStrategies: [{ quantity: 5, symbol: 'VXX' }],
        },
      }),
      [CALL, SHARES],
    ],
    [
      "tastytrade's API as it answers",
      JSON.stringify(
        {
          data: {
            items: [
              {
                symbol: '/MESZ6',
                'instrument-type': 'Future',
                quantity: '7',
                'quantity-direction': 'Short',
                multiplier: '5.0',
              },
              {
                symbol: './ESZ6 EW3V6 261016P4800',
                'instrument-type': 'Future Option',
                quantity: '1',
                'quantity-direction': 'Long',
              },
            ],
          },
        },
        null,
        2,
      ),
      [MES],
      ['./ESZ6 EW3V6 261016P4800'],
    ],
    [
      'JSON Lines',
      '{"symbol":"VXX","quantity":1000}\n{"symbol":"VXV26","quantity":-10}\n',
      [SHARES, FUTURE],
    ],
    ['a JSON map of quantities', '{"VXX": 1000, "VXV26": -10}', [SHARES, FUTURE]],
    [
      'JSON lists of longs and shorts',
      '{"long":[{"ticker":"VXX","qty":1000}],"short":[{"ticker":"VXV26","qty":10}]}',
      [SHARES, FUTURE],
    ],
    [
      'two Schwab accounts, each with its total',
      `"Positions for CUSTACCS as of 04:00 PM ET, 2026/09/10"

"VIX fund ...001"
"Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)","Security Type"
"SPX 10/16/2026 5000.00 C","CALL S & P 500 INDEX $5000 EXP 10/16/26","-2","$60.00","-$12,000.00","Option"
"VXF","VANGUARD EXTENDED MARKET ETF","10","$200.00","$2,000.00","ETFs & Closed End Funds"
"Account Total","--","--","--","-$10,000.00","--"

"IRA ...002"
"Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)","Security Type"
"SPXW 10/15/2026 4900.00 P","PUT S & P 500 INDEX $4900 EXP 10/15/26","3","$10.00","$3,000.00","Option"
"912797KJ5","US TREASURY BILL","5,000","$99.00","$4,950.00","Fixed Income"
"Cash & Cash Investments","--","--","--","$50.00","Cash and Money Market"
"Positions Total","--","--","--","$8,000.00","--"`,
      [STANDARD, WEEKLY],
      ['VXF', '912797KJ5'],
    ],
    [
      'a thinkorswim outline with other underlyings between',
      `Instrument,Qty,Days,Trade Price,Mark,Net Liq
VXX,,,,,$730.00
100 16 OCT 26 19 PUT,+5,36,1.10,1.46,$730.00
BRK/B,,,,,$500.00
100 16 OCT 26 400 CALL,+1,36,4,5,$500.00
SPX,,,,,
S&P 500 INDEX,0,,.00,5000,$0.00
100 16 OCT 26 [AM] 5000 CALL,-2,36,50,60,"($12,000.00)"
100 (Weeklys) 15 OCT 26 4900 PUT,+3,35,9,10,"$3,000.00"
/MES,-7,,5000,5010,($350.00)
"Micro E-mini S&P 500 Futures,Dec-2026 (prev. /MESZ6)",-7,99,5000,5010,($350.00)`,
      [PUT, STANDARD, WEEKLY, MES],
      ['BRK/B 16 OCT 26 400 CALL'],
    ],
    [
      "a thinkorswim statement's futures",
      `Futures
Symbol,Description,SPC,Exp,Qty,Trade Price,Mark,P/L Day
/ESZ26,"E-mini S&P 500 Index Futures,Dec-2026, (prev. /ESZ6)",1/50,DEC 26,+4,5000,5010,$20.00
/VXV26,"CBOE Volatility Index Futures,Oct-2026",1/1000,OCT 26,-10,22.4,19.1,$20.00
/CLZ26,Light Sweet Crude Oil Futures,1/1000,DEC 26,+1,70,71,$20.00

Options
Symbol,Option Code,Exp,Strike,Type,Qty,Trade Price,Mark,Mark Value
SPX,SPXW261015P4900,15 OCT 26,4900,PUT,+3,9,10,"$3,000.00"
,OVERALL TOTALS,,,,,,,"$3,000.00"

Profits and Losses
Symbol,Description,P/L Open,P/L Day,Mark Value
VXX,IPATH SERIES B S&P 500 VIX,$0.00,$5.00,$0.00`,
      [ES, FUTURE, WEEKLY],
      ['/CLZ26'],
    ],
    [
      'E*Trade with its lots open',
      `Account,Net Account Value,Total Gain $
Brokerage -1,19735,5

Symbol,Security type(s),Sort by,Sort order,
,All,Symbol,Asc,

Symbol,Last Price $,Change $,Quantity,Price Paid $,Day's Gain $,Value $
VXX,19,0.2,1000,24.5,200,19000
     08/10/2026,19,0.2,600,24,120,11400
     08/14/2026,19,0.2,400,25.25,80,7600
VXX Oct 16 '26 $19 Put,2.1,0,5,1.1,0,730
CASH,,,,,,5
TOTAL,,,,,200,19735
Generated at Sep 10 2026 04:00 PM ET`,
      [SHARES, PUT],
    ],
    [
      "Fidelity's index options",
      `Account Number,Account Name,Symbol,Description,Quantity,Last Price,Current Value,Type
X1,VIX hedge, -SPXW261015P4900,SPXW OCT 15 2026 $4900 PUT,3,$10.00,$3000.00,Margin
X1,VIX hedge, -SPX261016C5000,"SPX OCT 16 2026 $5,000 CALL",-2,$60.00,-$12000.00,Margin
X1,VIX hedge,FXAIX,FIDELITY 500 INDEX FUND,2.5,$200,$500,Cash`,
      [WEEKLY, STANDARD],
      ['FXAIX'],
    ],
    [
      "Bloomberg's index contracts",
      'Ticker,Position\nSPX US 10/16/26 C5000 Index,-2\nESZ6 Index,4\nSPY US Equity,9\nAAPL US Equity,1',
      [STANDARD, ES, '9 SPY'],
      ['AAPL US Equity'],
    ],
    [
      'a clearing statement',
      'Acct,Product,Contract Month,P/C,Strike,Long,Short\nA,VX,OCT 26,,,,10\nA,ES,Z26,,,6,2\nA,ES,DEC 26,P,4800,1,',
      [FUTURE, ES],
      ['ES261218P04800000'],
    ],
    [
      'the side before the type',
      'Ticker,Type,Expiry,Strike,Qty\nVIX,Short Call,2026-10-21,22.5,20\nVXX,Long Put,2026-10-16,19,5',
      [CALL, PUT],
    ],
    [
      'a side called Position',
      'Instrument,Position,Contracts\nVXV26,Short,10\nVXX,Long,1000',
      [FUTURE, SHARES],
    ],
    [
      'a side inside the quantity',
      'Symbol,Position\nVXV26,Short 10\nVXX,1000 Long',
      [FUTURE, SHARES],
    ],
    ['columns of bought and sold', 'Contract,Bought,Sold,Net\nVXV26,4,14,-10', [FUTURE]],
    ['JSON after a comment', '// today\n[{"symbol":"VXX","quantity":1000}]', [SHARES]],
    ['an expiry that pandas made a decimal', 'Symbol,Expiry,Qty\nVX,20261021.0,-10', [FUTURE]],
    ['a curly apostrophe', 'Symbol,Qty\nVIX Oct21’26 @CFE,-10', [FUTURE]],
    ['a side called Type', 'Ticker,Type,Qty\nVXV26,S,10\nVXX,B,1000', [FUTURE, SHARES]],
    [
      'a side and symbols under unknown names',
      'Wertpapier,Lots,Richtung\nVXV26,10,Sell\nVXX,1000,Buy',
      [FUTURE, SHARES],
    ],
    ['a holding period that says Short', 'Ticker,Qty,Term\nVXX,1000,Short', [SHARES]],
    [
      'terms in a description with no ticker',
      "Symbol,Description,Qty\nVXX,Oct 16 '26 $19 Put,5",
      [PUT],
    ],
    [
      'a number for a symbol',
      'Symbol,Description,Qty,Value\n7788123,VIX 21OCT26 22.5 C,-20,-2740',
      [CALL],
    ],
    [
      'a contract under an unknown name',
      'Ticker,Leg,Qty\nVXX,VXX261016P00019000,5\nVXX,,1000',
      [PUT, SHARES],
    ],
    [
      'lots known by their dates',
      'Symbol,Acquired,Qty,Value\nVXX,,1000,19000\nVXX,2026-08-14,1000,19000',
      [SHARES],
    ],
    [
      'a subtotal for each ticker',
      'Symbol,Qty,Value\nVXX,1000,19000\nVXX Total,1000,19000\nGrand Total,1000,19000',
      [SHARES],
    ],
    [
      'a note that names its own maturity',
      'Symbol,Type,Maturity,Qty\nVXX,ETN,2048-01-23,1000',
      [SHARES],
    ],
    [
      "other markets in vixd's own layout",
      'symbol,quantity\nVXX,1000\nAAPL,5\nBRK.B,1\nES,30\n/CLZ6,1\nAAPL261016C00200000,1',
      [SHARES],
      ['AAPL', 'BRK.B', 'ES', '/CLZ6', 'AAPL261016C00200000'],
    ],
  ])('reads %s', async (_, text, book, outside = []) => {
    expect(await read(text)).toMatchObject({ book, outside, reasons: [], prices: [] });
  });
});

describe('a layout that leaves a doubt', () => {
  it.each<[string, string, RegExp]>([
    [
      'terms under unknown names',
      'Ticker,Qty,Termin,Basis,Art\nVXX,5,2026-10-16,19,Verkaufsoption',
      /"Termin"/,
    ],
    ['a month and a level', 'symbol,quantity,a,b\nVXX,5,Oct26,19', /"a"/],
    ['terms in shorthand', 'Ticker,Qty,Leg\nVXX,5,10/16 19P', /"Leg"/],
    ['a description in shorthand', 'Ticker,Qty,Description\nVXX,5,Oct 19P', /an option on VXX/],
    [
      'an option known only by its value',
      'Symbol,Qty,Price,Market Value\nVXX,5,1.46,730',
      /not its value of 730/,
    ],
    [
      'options counted in shares',
      'Symbol,Qty,Mark,Value\nVXX261016P00019000,500,1.46,730',
      /not its value/,
    ],
    ['half the value', 'Symbol,Qty,Mark,Value\nVXX261016P00019000,10,1.46,730', /not its value/],
    ["a mini's value", 'Symbol,Qty,Mark,Value\nVXV26,10,19.1,19100', /not its value/],
    [
      'a future that is short by its value',
      'Symbol,Qty,Mark,Value\nVXV26,10,19.1,-191000',
      /negative/,
    ],
    ['an option on a future', 'Symbol,Qty,Strike,P/C\nVXV26,10,20,C', /an option on/],
    ['positions in dollars', 'Ticker,Position ($)\nVXX,19000', /--mapping/],
    ['positions in percent', 'Ticker,Position %\nVXX,15', /--mapping/],
    ['a later quantity', 'Symbol,Position,Closing Position\nVXX,10,15', /"Closing Position"/],
    ['a row that was closed', 'Symbol,Qty,Exit Date\nVXV26,5,2026-09-01', /"Exit Date"/],
    [
      'a mini in words',
      'Symbol,Description,Expiry,Qty\nVIX,Mini VIX Futures,2026-10-21,1',
      /smaller/,
    ],
    [
      'an adjustment in words',
      'Symbol,Description,Qty\nVXX261016P00019000,PUT IPATH ADJ 1:4,1',
      /adjusted/,
    ],
    [
      "a product beside a future's name",
      'Symbol,Description,Qty\nVXX,VX Oct26,1',
      /another contract/,
    ],
    ['another currency', 'Symbol,Qty,Currency\nVXX,10,MXN', /MXN/],
    [
      'two contracts in a row',
      'Symbol,Description,Qty\nVIX261021C00020000,VIX 21OCT26 25 C,1',
      /another contract/,
    ],
    ['a future with another expiry', 'Symbol,Expiry,Qty\nVXV26,2026-11-18,1', /expiry/],
    [
      'lots that are not their summary',
      'Symbol,Qty,LevelOfDetail\nVXX,10,SUMMARY\nVXX,6,LOT',
      /lots/,
    ],
    ['lots that nothing marks', 'Symbol,Qty,Value\nVXX,10,190\nVXX,6,114\nVXX,4,76', /lots/],
    [
      'an account of accounts',
      'Account,Symbol,Qty\nA,VXX,6\nB,VXX,4\nAll Accounts,VXX,10',
      /twice/,
    ],
    [
      'a total with no symbol',
      `Open Positions,${IB_HEAD}\nOpen Positions,Data,Summary,Stocks,USD,VXX,10,1,20,19,190\nOpen Positions,Total,,Stocks,USD,,,,,,990`,
      /total is 990/,
    ],
    ['a title of shorts', 'Short positions\nSymbol,Qty,Value\nVXX,10,190', /title of shorts/],
    ['a flag for shorts', 'Ticker,Qty,Is Short\nVXX,10,TRUE', /"Is Short"/],
    ['a signed quantity beside the unsigned', 'Ticker,Qty,Signed Qty\nVXX,10,-10', /"Signed Qty"/],
    ['a view that may be a side', 'symbol,quantity,view\nVXX,10,Short\nVXZ,1,Long', /"view"/],
    [
      'two days under an unknown name',
      'Stichtag,Ticker,Qty\n2026-09-09,VXX,10\n2026-09-10,VXX,10',
      /several dates/,
    ],
    [
      'a history of transactions',
      'Date,Action,Symbol,Quantity,Price,Fees & Comm\n09/01/2026,Buy,VXX,10,20,1',
      /trades/,
    ],
    [
      'holdings in a table that is not understood',
      'Kontrakt,Stk\nVXV26,-10\n\nTicker,Qty\nVXX,10',
      /its table/,
    ],
    [
      'a month that may have weeklies',
      'contractDesc,position,mktValue\nVIX OCT2026 20 C,1,188',
      /only its month/,
    ],
    [
      "the index on its standard options' last day",
      'Ticker,Expiry,Strike,Right,Qty\nSPX,2026-10-15,5000,C,1',
      /SPXW/,
    ],
  ])('gives a reason for %s', async (_, text, reason) => {
    const reasons = await read(text).then(
      (result) => result.reasons.join(),
      (error) => error.message,
    );
    expect(reasons).toMatch(reason);
  });

  it.each([
    'symbol,quantity\nUVYX,1',
    'symbol,quantity\nVXV,1',
    'symbol,quantity\nVX Octobr,1',
    'symbol,quantity\n/ES,1',
    'Symbol,Description,Qty,Value\n06748M196,IPATH SERIES B S&P 500 VIX,1,19',
    'Symbol,Qty,Value\nSPX 5000 CALL,1,19',
  ])('never sets apart what may be in its markets: %j', async (text) => {
    expect((await read(text)).outside).toEqual([]);
  });
});

it("keeps a desk's own products, and their options, inside", async () => {
  const text = 'Symbol,Qty,Value\nLONGV,1,5\nLONGV261016C00020000,1,5';
  expect((await read(text)).outside).toHaveLength(2);
  expect((await read(text, { products: ['LONGV'] })).outside).toEqual([]);
});

it.each([
  ['symbol,quantity,price,mark\nVXX,1,24.5,19', []],
  ['symbol,quantity,price,Cost Basis\nVXX,1,19,24.5', []],
  ['symbol,quantity,price,trade date\nVXX,1,24.5,2026-08-03\nVXX,2,18.9,2026-09-10', [18.9]],
])("starts profit only from a price that may be today's trade: %j", async (text, prices) => {
  expect(await read(text)).toMatchObject({ prices, notes: [expect.stringMatching(/^Profit/)] });
});
