// A container's health check: exits 0 when the service beside it is ready, and prints why not.
const url = `http://127.0.0.1:${process.env.VIXD_HEALTH_PORT}/readyz`;
try {
  const response = await fetch(url);
  console.log(await response.text());
  process.exitCode = response.ok ? 0 : 1;
} catch {
  console.log(`Nothing answers at ${url}.`);
  process.exitCode = 1;
}
