import { useEffect, useState } from 'preact/hooks';
import { changeQuery, useQuery } from '../address.ts';

export interface Leg {
  /** As `vixd price` takes it, such as `VIX:2026-10-21:20C`. */
  instrument: string;
  /** Negative for a sale. */
  quantity: number;
  /** What one unit trades at, in points. Without it, the model's price serves. */
  price?: number;
}

export interface Ticket {
  legs: readonly Leg[];
  /** Legs of the address that could not be read. */
  unread: readonly string[];
  addLeg: typeof addLeg;
  changeLeg: (index: number, change: Partial<Leg>) => void;
  removeLeg: (index: number) => void;
  setLegs: (legs: readonly Leg[]) => void;
}

const PARAMETER = 'leg';
const STORAGE_KEY = 'vixd-ticket';
const NUMBER = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const LEG = new RegExp(String.raw`^(${NUMBER}) +([^@]+?)(?: *@ *(${NUMBER}))?$`);

const listeners = new Set<() => void>();
let current = opened();

/** One ticket for the whole page. It is kept in the address, so that it can be shared. */
export function useTicket(): Ticket {
  const [, setSeen] = useState(current);
  useEffect(() => {
    const listener = (): void => setSeen(current);
    listeners.add(listener);
    listener();
    return () => void listeners.delete(listener);
  }, []);
  // Back and Forward lead to addresses that hold an earlier ticket, or none.
  useQuery();
  useEffect(writeAddress);
  return { ...current, addLeg, changeLeg, removeLeg, setLegs };
}

/** `QUANTITY INSTRUMENT[@PRICE]`, as the address and the gateway's calculations take a leg. */
export function legText({ instrument, quantity, price }: Leg): string {
  return `${quantity} ${instrument}${price === undefined ? '' : `@${price}`}`;
}

export function setLegs(legs: readonly Leg[]): void {
  current = { legs, unread: legs.length > 0 ? current.unread : [] };
  writeAddress();
  keep(legs);
  for (const listener of listeners) listener();
}

/**
 * More of a contract at the same price joins its leg. At another price it is a leg of its own, so
 * that no price is lost, unless it is a click that `undoes` one on the other side.
 */
export function addLeg(leg: Leg, { undoes = false } = {}): void {
  const isOpposite = (held: Leg): boolean => undoes && held.quantity * leg.quantity < 0;
  const index = current.legs.findIndex(
    (held) => held.instrument === leg.instrument && (held.price === leg.price || isOpposite(held)),
  );
  if (index < 0) return setLegs([...current.legs, leg]);
  const held = current.legs[index];
  const quantity = held.quantity + leg.quantity;
  if (quantity === 0) return removeLeg(index);
  changeLeg(index, { quantity, price: quantity * held.quantity > 0 ? held.price : leg.price });
}

export function changeLeg(index: number, change: Partial<Leg>): void {
  setLegs(current.legs.map((leg, place) => (place === index ? { ...leg, ...change } : leg)));
}

export function removeLeg(index: number): void {
  setLegs(current.legs.filter((_, place) => place !== index));
}

/** The address's ticket, or else the one that this tab had. */
function opened(): Pick<Ticket, 'legs' | 'unread'> {
  const given = textsIn(location.search);
  const kept = withStorage((storage) => storage.getItem(STORAGE_KEY)) ?? '';
  const [legs, unread] = [[] as Leg[], [] as string[]];
  for (const text of given.length > 0 ? given : textsIn(kept)) {
    const [, quantity, instrument, price] = LEG.exec(text.trim()) ?? [];
    if (!instrument) unread.push(text);
    else legs.push({ instrument, quantity: +quantity, ...(price && { price: +price }) });
  }
  keep(legs);
  return { legs, unread };
}

function writeAddress(): void {
  const texts = current.legs.map(legText);
  if (textsIn(location.search).join() !== texts.join())
    changeQuery({ [PARAMETER]: texts }, 'replace');
}

function textsIn(query: string): string[] {
  return new URLSearchParams(query).getAll(PARAMETER);
}

function keep(legs: readonly Leg[]): void {
  const query = new URLSearchParams(legs.map((leg) => [PARAMETER, legText(leg)]));
  withStorage((storage) => storage.setItem(STORAGE_KEY, String(query)));
}

/** A browser that is set to keep no site data throws here. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}
