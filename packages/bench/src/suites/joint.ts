export async function benchJoint(): Promise<void> {}
