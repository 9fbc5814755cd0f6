"""Has Databento's own encoder write a small market in each version of DBN, plain and as zstd."""
import datetime as dt
import json
import sys
from types import SimpleNamespace as Item

import databento_dbn as d
import zstandard

SECOND = 10**9
TIME = int(dt.datetime(2026, 3, 5, 19, 20, tzinfo=dt.timezone.utc).timestamp()) * SECOND
DAY = TIME - TIME % (86400 * SECOND)
NEVER = d.UNDEF_TIMESTAMP
paths = []
for version in (1, 2, 3):
    interval = Item(start_date=dt.date(2026, 3, 5), end_date=dt.date(2026, 3, 6), symbol="7")
    data = d.Metadata(
        dataset="XCBF.PITCH", start=DAY, schema=None, version=version,
        stype_in=d.SType.PARENT, stype_out=d.SType.INSTRUMENT_ID,
        symbols=["VX.FUT"], not_found=["NONE.FUT"],
        mappings=[Item(raw_symbol="VX/H6", intervals=[interval])],
    ).encode()
    if version == 1:
        data += bytes(d.SymbolMappingMsgV1(1, 8, TIME, "VIX", "VIX", NEVER, NEVER))
    else:
        raw = d.SType.RAW_SYMBOL
        data += bytes(d.SymbolMappingMsg(1, 8, TIME, raw, "VIX", raw, "VIX", NEVER, NEVER))
    data += bytes(d.OHLCVMsg(32, 1, 8, TIME - SECOND, 1, 2, 3, 19_400_000_000, 0))
    # Enough to fill many blocks of zstd.
    for tick in range(20_000):
        top = d.BidAskPair(bid_px=20 * SECOND + tick * 10**5, ask_px=23 * SECOND, bid_sz=1, ask_sz=1)
        data += bytes(d.BBOMsg(195, 1, 7, NEVER, d.UNDEF_PRICE, 0, d.Side.NONE, TIME + tick * 10**6, levels=top))
    late = TIME + 7200 * SECOND
    statistic = d.StatMsg if version == 3 else d.StatMsgV1
    data += bytes(statistic(1, 7, late, late, DAY, 20_123_400_000, 0, d.StatType.SETTLEMENT_PRICE))
    pack = zstandard.ZstdCompressor(write_checksum=True).compress
    for name, content in (("dbn", data), ("dbn.zst", pack(data[:1001]) + pack(data[1001:]))):
        paths.append(f"{sys.argv[1]}/{version}.{name}")
        with open(paths[-1], "wb") as file:
            file.write(content)
print(json.dumps(paths))
