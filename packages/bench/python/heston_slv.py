"""Times one particle pass of QuantLib's HestonSLVMCModel, and prices calls under its result.

Reads {runs, paths, days, variance, levels, slabs, slices} and writes {ms, calls}. Levels, strikes
and prices are shares of the forward, so there are no rates.
"""

import json
import sys
import time

import QuantLib as ql

TODAY = ql.Date(1, 1, 2020)
DAY_COUNT = ql.Actual365Fixed()
STEPS_PER_YEAR = 365
BINS = 201


def heston_model(variance):
    zero = ql.YieldTermStructureHandle(ql.FlatForward(TODAY, 0.0, DAY_COUNT))
    spot = ql.QuoteHandle(ql.SimpleQuote(1.0))
    terms = [variance[name] for name in ("speed", "level", "volOfVol", "correlation")]
    return ql.HestonModel(ql.HestonProcess(zero, zero, spot, 1.0, *terms))


def local_vol(levels, slabs):
    """QuantLib interpolates in time, so each slab's volatilities stand at both of its ends."""
    times, columns, start = [], [], 0.0
    for slab in slabs:
        times += [start + 1e-7, slab["to"]]
        columns += [slab["vols"]] * 2
        start = slab["to"]
    vols = ql.Matrix([list(row) for row in zip(*columns)])
    surface = ql.FixedLocalVolSurface(TODAY, times, levels, vols, DAY_COUNT)
    surface.enableExtrapolation()
    return surface


def calibrate(job, heston, surface):
    """Returns the leverage function and the milliseconds that it took."""
    draws = ql.MTBrownianGeneratorFactory(1)
    end = TODAY + job["days"]
    start = time.perf_counter()
    model = ql.HestonSLVMCModel(surface, heston, draws, end, STEPS_PER_YEAR, BINS, job["paths"])
    leverage = model.leverageFunction()
    return leverage, 1000 * (time.perf_counter() - start)


def price(heston, leverage, days, strike):
    option = ql.VanillaOption(
        ql.PlainVanillaPayoff(ql.Option.Call, strike), ql.EuropeanExercise(TODAY + days)
    )
    scheme = ql.FdmSchemeDesc.Hundsdorfer()
    option.setPricingEngine(ql.FdHestonVanillaEngine(heston, 40, 160, 20, 2, scheme, leverage))
    return option.NPV()


def main():
    job = json.load(sys.stdin)
    ql.Settings.instance().evaluationDate = TODAY
    heston = heston_model(job["variance"])
    surface = local_vol(job["levels"], job["slabs"])
    runs = [calibrate(job, heston, surface) for _ in range(job["runs"])]
    leverage = runs[0][0]
    calls = [
        [price(heston, leverage, piece["days"], strike) for strike in piece["strikes"]]
        for piece in job["slices"]
    ]
    json.dump({"ms": sorted(ms for _, ms in runs)[len(runs) // 2], "calls": calls}, sys.stdout)


main()
