/** Whether the joint model simulates this exchange-traded product. */
export function isJointProduct(symbol: string): boolean {
  return symbol === 'VXX';
}
