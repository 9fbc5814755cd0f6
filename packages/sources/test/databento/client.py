"""Prints what Databento's own client makes of a gateway on a loopback port."""
import json
import sys

import databento as db
from databento.common.error import BentoError

port, key = int(sys.argv[1]), sys.argv[2]


def connect(api_key):
    return db.Live(key=api_key, gateway="127.0.0.1", port=port)


def price(value):
    return None if value == db.UNDEF_PRICE else value / 1e9


seen = {"books": {}, "trades": {}, "settlements": {}, "errors": []}
for dataset, schema, stype, symbols in [
    ("OPRA.PILLAR", "cbbo-1s", "parent", ["VIX.OPT", "VIXW.OPT", "NONE.OPT"]),
    ("XCBF.PITCH", "bbo-1s", "parent", ["VX.FUT"]),
    ("XCBF.PITCH", "statistics", "parent", ["VX.FUT"]),
    ("DBIX.CORE", "trades", "raw_symbol", ["VIX"]),
]:
    client = connect(key)
    client.subscribe(dataset=dataset, schema=schema, stype_in=stype, symbols=symbols, start=0)
    for record in client:
        name = client.symbology_map.get(record.instrument_id)
        if isinstance(record, (db.BBOMsg, db.CBBOMsg)):
            top = record.levels[0]
            seen["books"][name] = [record.ts_recv // 10**6, price(top.bid_px), price(top.ask_px)]
        elif isinstance(record, db.TradeMsg):
            seen["trades"][name] = price(record.price)
        elif isinstance(record, db.StatMsg) and record.stat_type == db.StatType.SETTLEMENT_PRICE:
            seen["settlements"][name] = [str(record.pretty_ts_ref.date()), price(record.price)]
        elif isinstance(record, db.ErrorMsg):
            seen["errors"].append([record.code.name, record.err])
        elif isinstance(record, db.SystemMsg) and record.is_heartbeat():
            break
    client.terminate()

try:
    connect(key[:-6] + "000000").subscribe(dataset="OPRA.PILLAR", schema="cbbo-1s", symbols="VIX")
except BentoError as error:
    seen["refusal"] = str(error)
print(json.dumps(seen))
