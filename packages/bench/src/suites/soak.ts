export async function benchSoak(): Promise<void> {}
