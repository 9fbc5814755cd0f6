/** Why something has no price, as a clause that follows its name. */
export interface Unpriced {
  reason: string;
}
