export async function benchRisk(): Promise<void> {}
