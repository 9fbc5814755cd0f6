// Loaded into a sandbox before anything else, so that a killed worker leaves no process behind.
const ORPHANED = ['ERR_IPC_CHANNEL_CLOSED', 'EPIPE', 'ECONNRESET'];

process.on('disconnect', () => process.exit());

// BullMQ reports an uncaught error to the worker. With the worker gone, that report fails and is
// reported in turn, in a loop so tight that `disconnect` is never heard.
process.on('uncaughtExceptionMonitor', ({ code = '' }: NodeJS.ErrnoException) => {
  if (!process.connected || ORPHANED.includes(code)) process.exit(1);
});
