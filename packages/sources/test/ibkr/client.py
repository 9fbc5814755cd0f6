"""Prints what ib_async makes of a gateway on a loopback port."""
import json
import sys

from ib_async import IB, Contract, StartupFetchNONE

ib = IB()
errors = []
ib.errorEvent += lambda _id, code, *_: errors.append(code)
ib.connect("127.0.0.1", int(sys.argv[1]), clientId=7, readonly=True, timeout=60, fetchFields=StartupFetchNONE)


def search(**terms):
    return ib.reqContractDetails(Contract(currency="USD", **terms))


def by_id(details):
    return Contract(conId=details.contract.conId, exchange=details.contract.exchange, currency="USD")


def quote(details, field="ask"):
    contract = by_id(details)
    ticker = ib.reqMktData(contract)
    while not getattr(ticker, field) > 0:
        ib.sleep(0.01)
    ib.cancelMktData(contract)
    prices = [ticker.last] if field == "last" else [ticker.bid, ticker.ask]
    return [ticker.marketDataType, *prices]


ib.reqMarketDataType(4)
(index,) = search(symbol="VIX", secType="IND", exchange="CBOE")
(share,) = search(symbol="VXX", secType="STK", exchange="SMART")
future = next(one for one in search(symbol="VIX", secType="FUT", exchange="CFE") if one.contract.localSymbol == "VXH6")
classes = ib.reqSecDefOptParams("VIX", "", "IND", index.contract.conId)
options = search(symbol="VIX", secType="OPT", exchange="SMART", lastTradeDateOrContractMonth="20260317", tradingClass="VIX")
search(symbol="NONE", secType="STK", exchange="SMART")
bars = ib.reqHistoricalData(by_id(future), "", "5 D", "1 day", "TRADES", True)
print(json.dumps({
    "index": quote(index, "last"),
    "share": quote(share),
    "future": [future.realExpirationDate, future.contract.multiplier, *quote(future)],
    "firstDates": {one.tradingClass: min(one.expirations) for one in classes},
    "options": {one.contract.localSymbol: quote(one) for one in options},
    "bar": [str(bars[0].date), bars[0].close],
    "positions": [[one.account, one.contract.localSymbol, one.position] for one in ib.positions()],
    "time": ib.reqCurrentTime().timestamp(),
    "errors": sorted(set(errors)),
}))
ib.disconnect()
