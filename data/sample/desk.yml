risk:
  limits:
    - { name: Net delta, figure: delta, within: 25000 }
    - { name: Stop loss, figure: profit, min: -5000 }
