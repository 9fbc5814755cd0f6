// A program of its own: calibrates with the given paths and prints the process's peak memory in MB.
import { calibrate, jointDay, marketFitter } from './day.ts';

await calibrate(marketFitter()(jointDay().quotes), { paths: Number(process.argv[2]), threads: 2 });
console.log(process.resourceUsage().maxRSS / 1024);
