"""Times QuantLib's Andreasen-Huge fit.

Reads {runs, spot, slices, setups} and writes {ms, calls} for each setup. A setup of null is
QuantLib's defaults; src/local-vol/peer.ts explains the others. The spot is the index. QuantLib has
no mean reversion, so a dividend curve carries it to each expiry's forward.
"""

import json
import math
import sys
import time

import QuantLib as ql

TODAY = ql.Date(1, 1, 2020)
DAY_COUNT = ql.Actual365Fixed()
Surface = ql.AndreasenHugeVolatilityInterpl
# How far a tuned grid reaches past the outermost strikes, as a factor.
GRID_REACH = 2


def calibration_set(dates, slices, stretch):
    quotes = ql.CalibrationSet()
    for date, piece in zip(dates, slices):
        for strike, vol in zip(piece["strikes"], piece["vols"]):
            right = ql.Option.Call if strike >= piece["forward"] else ql.Option.Put
            option = ql.VanillaOption(
                ql.PlainVanillaPayoff(right, strike), ql.EuropeanExercise(date)
            )
            quotes.push_back((option, ql.SimpleQuote(vol / math.sqrt(stretch))))
    return quotes


def tuning(slices, setup):
    """The constructor's optional arguments."""
    if setup is None:
        return []
    strikes = [strike for piece in slices for strike in piece["strikes"]]
    tolerance = setup["tolerance"]
    return [
        Surface.Call,
        setup["nodes"],
        min(strikes) / GRID_REACH,
        max(strikes) * GRID_REACH,
        ql.LevenbergMarquardt(1e-8, tolerance, tolerance),
        ql.EndCriteria(500, 100, tolerance, tolerance, tolerance),
    ]


def fit(spot, slices, setup):
    """Returns the calibration's milliseconds of processor time, and its calls at the strikes."""
    stretch = setup["stretch"] if setup else 1
    dates = [TODAY + stretch * piece["days"] for piece in slices]
    growth = [piece["forward"] / spot for piece in slices]
    dividends = ql.DiscountCurve([TODAY, *dates], [1.0, *growth], DAY_COUNT)
    dividends.enableExtrapolation()
    arguments = [
        calibration_set(dates, slices, stretch),
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, 0.0, DAY_COUNT)),
        ql.YieldTermStructureHandle(dividends),
        Surface.Linear,
        *tuning(slices, setup),
    ]

    start = time.process_time()
    surface = Surface(*arguments)
    surface.calibrationError()
    ms = 1000 * (time.process_time() - start)

    times = [DAY_COUNT.yearFraction(TODAY, date) for date in dates]
    return ms, [
        [surface.optionPrice(t, strike, ql.Option.Call) for strike in piece["strikes"]]
        for t, piece in zip(times, slices)
    ]


def main():
    job = json.load(sys.stdin)
    ql.Settings.instance().evaluationDate = TODAY
    results = []
    for setup in job["setups"]:
        runs = [fit(job["spot"], job["slices"], setup) for _ in range(job["runs"])]
        results.append({"ms": [ms for ms, _ in runs], "calls": runs[0][1]})
    json.dump(results, sys.stdout)


main()
