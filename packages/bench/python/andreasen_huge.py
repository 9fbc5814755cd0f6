"""Times QuantLib's Andreasen-Huge fit. Reads {runs, spot, slices} and writes {ms, calls}.

QuantLib has no mean reversion, so a dividend curve carries the spot to each expiry's forward.
"""

import json
import math
import sys
import time

import QuantLib as ql

TODAY = ql.Date(1, 1, 2020)
DAY_COUNT = ql.Actual365Fixed()


def fit(spot, slices):
    """Returns the calibrated interpolation and the milliseconds that its calibration took."""
    dates = [TODAY + piece["days"] for piece in slices]
    growth = [piece["forward"] / spot for piece in slices]
    rates = ql.FlatForward(TODAY, 0.0, DAY_COUNT)
    dividends = ql.DiscountCurve([TODAY, *dates], [1.0, *growth], DAY_COUNT)
    dividends.enableExtrapolation()

    quotes = ql.CalibrationSet()
    for date, piece in zip(dates, slices):
        for strike, vol in zip(piece["strikes"], piece["vols"]):
            right = ql.Option.Call if strike >= piece["forward"] else ql.Option.Put
            option = ql.VanillaOption(
                ql.PlainVanillaPayoff(right, strike), ql.EuropeanExercise(date)
            )
            quotes.push_back((option, ql.SimpleQuote(vol)))

    start = time.perf_counter()
    surface = ql.AndreasenHugeVolatilityInterpl(
        quotes,
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        ql.YieldTermStructureHandle(rates),
        ql.YieldTermStructureHandle(dividends),
        ql.AndreasenHugeVolatilityInterpl.Linear,
    )
    surface.calibrationError()
    return surface, 1000 * (time.perf_counter() - start)


def calls(surface, piece):
    t = piece["days"] / 365
    return [surface.optionPrice(t, strike, ql.Option.Call) for strike in piece["strikes"]]


def main():
    job = json.load(sys.stdin)
    ql.Settings.instance().evaluationDate = TODAY
    runs = [fit(job["spot"], job["slices"]) for _ in range(job["runs"])]
    prices = [calls(runs[0][0], piece) for piece in job["slices"]]
    json.dump({"ms": [ms for _, ms in runs], "calls": prices}, sys.stdout)


main()
