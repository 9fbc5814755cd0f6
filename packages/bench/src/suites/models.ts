export async function benchModels(): Promise<void> {}
