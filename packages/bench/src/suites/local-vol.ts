export async function benchLocalVol(): Promise<void> {}
