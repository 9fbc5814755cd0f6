# Every key that version 1 of the configuration file has.
version: 1
calendar:
  closures: [2027-03-09]
  expiryOverrides:
    2027-03-10: 2027-03-11
etp:
  products:
    VXX:
      splits: [{ date: 2027-04-23, ratio: 4 }]
    TRIPLE:
      index: short-term
      leverage: 3
      leverageChanges: [{ date: 2027-01-04, leverage: 2 }]
      fee: 0.015
      accelerationLevel: 0.2
      ended: 2030-12-31
fit:
  meanReversion: 8
  method: direct
joint:
  form: scaled
  paths: 8192
  seed: 3
  threads: 1
  horizon: 0.4
  stepRefinement: 1
  correlation: 0.9
  meanReversion: 4
  volOfVol: 1.1
  varianceSpeed: 2.5
  varianceLevel: 2.5
  varianceCorrelation: 0.75
  search: false
analytics:
  vvixMinimumDays: 2
risk:
  smileDynamics: sticky-moneyness
  grid:
    curveMoves: [-0.2, 0, 0.5]
    volMoves: [0, 0.25]
  scenarios:
    - { name: Slow bleed, curve: -0.15, vol: -0.1, days: 14 }
    - { name: Front squeeze, curve: { 0: 0.6, 30: 0.2, 90: 0 } }
  valueAtRisk: { confidence: 0.975, historyDays: 250, simulatedDays: 200, volResponse: 0.8 }
  paths: 2048
  seed: 2
  clearMargin: 0.05
  limits:
    - { name: Short delta, figure: delta, book: carry, min: -5000 }
    - { figure: vega, within: 50000 }
    - { figure: expiryDelta, expiry: 2026-03-18, min: -80000, max: 20000 }
    - { figure: scenario, scenario: Slow bleed, min: -2000000 }
    - { figure: premium, symbol: VXX, within: 0.03 }
    - { figure: staleSeconds, max: 3000 }
