export interface Complex {
  re: number;
  im: number;
}

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

/** p a + q b, for real p and q. */
export function combine(p: number, a: Complex, q: number, b: Complex): Complex {
  return complex(p * a.re + q * b.re, p * a.im + q * b.im);
}

export function times(a: Complex, b: Complex): Complex {
  return complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

export function over(a: Complex, b: Complex): Complex {
  const size = b.re * b.re + b.im * b.im;
  return complex((a.re * b.re + a.im * b.im) / size, (a.im * b.re - a.re * b.im) / size);
}

export function exp(re: number, im: number): Complex {
  const size = Math.exp(re);
  return complex(size * Math.cos(im), size * Math.sin(im));
}

export function log({ re, im }: Complex): Complex {
  return complex(Math.log(re * re + im * im) / 2, Math.atan2(im, re));
}

/** The root whose real part is not negative. */
export function sqrt({ re, im }: Complex): Complex {
  const larger = Math.sqrt((Math.sqrt(re * re + im * im) + Math.abs(re)) / 2);
  const smaller = larger === 0 ? 0 : im / (2 * larger);
  return re >= 0 ? complex(larger, smaller) : complex(Math.abs(smaller), im < 0 ? -larger : larger);
}
